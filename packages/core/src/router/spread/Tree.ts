/**
 * Tree routing, in the manner of Plumtree, with a tree for each stream.
 *
 * A node answers a duplicate with `prune`. From then on that neighbour sends it only
 * announcements of the stream (holdings marked `lazy`) in place of packets. The links that still carry packets are
 * those that were fastest. An announced packet that does not come is fetched like any other, and the `want` for it
 * makes that link carry packets again. A node that loses the link that brought a stream asks the pruned ones at once.
 * Nodes with `routing: "flood"` never prune, but honour it, so both kinds can share a room.
 */

import { Fifo } from "../../base/Fifo.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Kept, KeptTrack } from "../repair/Kept.js"
import { type Span, widen } from "../repair/Track.js"

/**
 * A link's round trip, limited to 25 to 250 ms: the unit of waiting in tree routing. An announcement of withheld
 * packets waits four at most, or one if a frame is going anyway. Its receiver waits one more before it fetches them.
 */
export const beatOf = ({ roundTrip }: Neighbour): number => Math.min(250, Math.max(25, roundTrip))

const NEVER = Number.POSITIVE_INFINITY

/** Which link brings one stream to this node, and on which links its packets are only announced. */
interface Branches {
  /** The link that brings the stream. This node never asks it to stop, so a race cannot stop every link at once. */
  parent: Neighbour | undefined
  /** The neighbours that this node has asked, with `prune`, to announce the stream's packets and not send them. */
  readonly pruned: Set<Neighbour>
  /** The neighbours that have asked the same of this node. */
  readonly muted: Set<Neighbour>
}

/**
 * An announcement of packets that this node lacks. At `due` it becomes an offer, so what is still lacking is fetched.
 */
interface Rumour {
  readonly due: number
  readonly track: KeptTrack
  readonly span: Span
}

/** The packets that one neighbour was not sent, the first of them at the time `since`. */
interface Unsaid {
  readonly to: Neighbour
  readonly since: number
  readonly spans: Map<KeptTrack, Span>
}

export class Tree {
  private readonly branches = new WeakMap<KeptTrack, Branches>()
  /** For each neighbour, the spans that were withheld from it and are yet to be announced. */
  private readonly unsaid = new Map<Neighbour, Unsaid>()
  /**
   * For each neighbour, the packets that it announced and this node lacks. Each waits at most 250 ms, which bounds
   * them.
   */
  private readonly rumours = new Map<Neighbour, Fifo<Rumour>>()

  constructor(
    /** Whether this node asks neighbours to stop sending it duplicates. It honours their requests either way. */
    private readonly enabled: boolean,
    private readonly offer: (track: KeptTrack, from: Neighbour, span: Span) => void
  ) {}

  /** Notes that this link was the first to forward a packet of the stream, which makes it the one to rely on. */
  brought(track: KeptTrack, from: Neighbour): void {
    const branches = this.enabled ? this.branchesOf(track) : undefined
    if (branches?.pruned.has(from) === false) branches.parent = from
  }

  /**
   * A duplicate came on this link, so the neighbour is asked to stop sending the stream. The link that normally brings
   * it is never asked, nor is the publisher, whose `flush` waits for its neighbours to have the packets.
   */
  repeated(track: KeptTrack, from: Neighbour): void {
    if (!this.enabled || from.id === track.name.origin) return
    const { parent, pruned } = this.branchesOf(track)
    if (from === parent || pruned.has(from)) return
    pruned.add(from)
    from.send(CONTROL, { prune: track.address })
  }

  /**
   * Notes that this node asked the neighbour for missing packets. If it had been told to stop sending the stream, the
   * request cancels that, and it becomes the link that this node relies on.
   */
  grafted(track: KeptTrack, to: Neighbour): void {
    const branches = this.branches.get(track)
    if (branches?.pruned.delete(to)) branches.parent = to
  }

  mute(track: KeptTrack, neighbour: Neighbour): void {
    this.branchesOf(track).muted.add(neighbour)
  }

  unmute(track: KeptTrack, neighbour: Neighbour): void {
    this.branches.get(track)?.muted.delete(neighbour)
  }

  close(track: KeptTrack, neighbour: Neighbour): void {
    const branches = this.branches.get(track)
    branches?.muted.delete(neighbour)
    branches?.pruned.delete(neighbour)
    if (branches?.parent !== neighbour) return
    branches.parent = undefined
    // A `want` with no ranges asks what the neighbour holds, and undoes the `prune`.
    for (const other of branches.pruned) other.send(CONTROL, { want: track.address })
    branches.pruned.clear()
  }

  /** Whether the neighbour has asked to be sent only announcements of this stream, and not its packets. */
  isMuted(track: KeptTrack, neighbour: Neighbour): boolean {
    return this.branches.get(track)?.muted.has(neighbour) === true
  }

  /** Notes an entry that the neighbour is not sent, for a later announcement. */
  withhold(entry: Kept, to: Neighbour, now: number): void {
    const { track } = entry
    let unsaid = this.unsaid.get(to)
    if (unsaid === undefined) {
      unsaid = { to, since: now, spans: new Map() }
      this.unsaid.set(to, unsaid)
    }
    const span = unsaid.spans.get(track)
    // The usual case costs no new object: the packet follows those that were withheld before.
    if (span !== undefined && span.first <= entry.first) span.end = Math.max(span.end, entry.end)
    else unsaid.spans.set(track, widen(span, entry))
  }

  /** A neighbour has announced a span in place of sending it. */
  heard(track: KeptTrack, from: Neighbour, span: Span, now: number): void {
    if (track.has(span)) return
    const rumours = this.rumours.get(from) ?? new Fifo()
    rumours.push({ due: now + beatOf(from), track, span })
    this.rumours.set(from, rumours)
  }

  tick(now: number): number {
    let deadline = NEVER
    for (const [from, rumours] of this.rumours) {
      for (let next = rumours.peek(); next !== undefined && next.due <= now; next = rumours.peek()) {
        rumours.shift()
        if (!from.closed) this.offer(next.track, from, next.span)
      }
      deadline = Math.min(deadline, rumours.peek()?.due ?? NEVER)
      if (rumours.length === 0) this.rumours.delete(from)
    }
    for (const { to, since, spans } of this.unsaid.values()) {
      const beat = beatOf(to)
      if (now < since + (to.waiting > 0 ? 1 : 4) * beat) {
        deadline = Math.min(deadline, since + 4 * beat)
        continue
      }
      this.unsaid.delete(to)
      for (const [track, span] of spans) {
        to.sendHolding(track.name.lane, { holding: Object.assign(track.holding(to.remote, now, span), { lazy: true }) })
      }
    }
    return deadline
  }

  private branchesOf(track: KeptTrack): Branches {
    let branches = this.branches.get(track)
    if (branches === undefined) {
      branches = { parent: undefined, pruned: new Set(), muted: new Set() }
      this.branches.set(track, branches)
    }
    return branches
  }
}
