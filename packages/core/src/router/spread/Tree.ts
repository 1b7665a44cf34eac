/**
 * Tree routing, in the manner of Plumtree, with a tree for each stream.
 *
 * A node that receives a duplicate sends `prune` to that neighbour. From then on the neighbour only announces the
 * stream's packets, in `holding` messages marked `lazy`, and does not send them. This leaves the fastest links carrying
 * the packets. If an announced packet does not arrive, the node requests it as in ordinary catch-up, and the request
 * makes that link carry packets again. If the node loses the link on which a stream was arriving, it at once asks the
 * pruned neighbours to resume. Nodes with `routing: "flood"` never send `prune` but obey it, so both kinds of node can
 * share a room.
 */

import { Fifo } from "../../base/Fifo.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Kept, KeptTrack } from "../repair/Kept.js"
import { type Span, widen } from "../repair/Track.js"

/**
 * The base interval, in milliseconds, for announcing packets on a link. It is the link's round trip, clamped to between
 * 25 and 250 ms. A node that withholds packets from a neighbour announces them within four intervals, or after one
 * interval if it has a frame to send anyway. The neighbour waits one more interval before it fetches the packets.
 */
export const beatOf = ({ roundTrip }: Neighbour): number => Math.min(250, Math.max(25, roundTrip))

const NEVER = Number.POSITIVE_INFINITY

/**
 * The routing state for one stream: which link brings its packets to this node, and which links carry only
 * announcements of them.
 */
interface Branches {
  /**
   * The link on which this node relies for the stream's packets. This node never asks that neighbour to stop sending
   * them, so at least one link keeps sending even if duplicates race each other on all links.
   */
  parent: Neighbour | undefined
  /** The neighbours that this node has asked, with `prune`, to announce the stream's packets and not send them. */
  readonly pruned: Set<Neighbour>
  /** The neighbours that have asked this node, with `prune`, to announce the stream's packets and not send them. */
  readonly muted: Set<Neighbour>
}

/**
 * A neighbour's announcement of packets that this node lacks. Those that have not arrived another way by the time `due`
 * are fetched from that neighbour.
 */
interface Rumour {
  readonly due: number
  readonly track: KeptTrack
  readonly span: Span
}

/**
 * The packets that were withheld from one neighbour and have yet to be announced to it. `since` is when the first was
 * withheld.
 */
interface Unsaid {
  readonly to: Neighbour
  readonly since: number
  readonly spans: Map<KeptTrack, Span>
}

export class Tree {
  private readonly branches = new WeakMap<KeptTrack, Branches>()
  /** For each neighbour, the ranges of messages that were withheld from it and have yet to be announced. */
  private readonly unsaid = new Map<Neighbour, Unsaid>()
  /**
   * For each neighbour, its announcements of packets that this node lacks. An announcement is kept for at most 250 ms,
   * so the queues stay short.
   */
  private readonly rumours = new Map<Neighbour, Fifo<Rumour>>()

  constructor(
    /** Whether this node asks neighbours to stop sending it duplicates. It honours their requests either way. */
    private readonly enabled: boolean,
    private readonly offer: (track: KeptTrack, from: Neighbour, span: Span) => void
  ) {}

  /**
   * Notes that the link `from` was the first to deliver a packet of the stream. This node then relies on that link for
   * the stream, unless it has already asked that neighbour to stop sending the stream.
   */
  brought(track: KeptTrack, from: Neighbour): void {
    const branches = this.enabled ? this.branchesOf(track) : undefined
    if (branches?.pruned.has(from) === false) branches.parent = from
  }

  /**
   * Handles a duplicate packet by asking the neighbour that sent it to stop sending the stream. Two neighbours are
   * never asked: the one that this node relies on for the stream, and the publisher, whose `flush` waits for its
   * neighbours to have the packets.
   */
  repeated(track: KeptTrack, from: Neighbour): void {
    if (!this.enabled || from.id === track.name.origin) return
    const { parent, pruned } = this.branchesOf(track)
    if (from === parent || pruned.has(from)) return
    pruned.add(from)
    from.send(CONTROL, { prune: track.address })
  }

  /**
   * Notes that this node asked the neighbour for missing packets. If the neighbour had been told to stop sending the
   * stream, the request cancels that, and this node relies on the neighbour for the stream from now on.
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
    // The link that brought the stream has closed. This node had asked other neighbours to stop sending the stream, and
    // now needs them again. Send each a `want` (a request for packets) that names no packets. That makes the neighbour
    // report which packets it has, and resume sending.
    for (const other of branches.pruned) other.send(CONTROL, { want: track.address })
    branches.pruned.clear()
  }

  /** Whether the neighbour has asked to be sent only announcements of this stream, and not its packets. */
  isMuted(track: KeptTrack, neighbour: Neighbour): boolean {
    return this.branches.get(track)?.muted.has(neighbour) === true
  }

  /** Notes a packet that is being withheld from the neighbour, so that it can be announced to the neighbour later. */
  withhold(entry: Kept, to: Neighbour, now: number): void {
    const { track } = entry
    let unsaid = this.unsaid.get(to)
    if (unsaid === undefined) {
      unsaid = { to, since: now, spans: new Map() }
      this.unsaid.set(to, unsaid)
    }
    const span = unsaid.spans.get(track)
    // Usually the packet comes after those already withheld, so the range is extended in place to avoid an allocation.
    if (span !== undefined && span.first <= entry.first) span.end = Math.max(span.end, entry.end)
    else unsaid.spans.set(track, widen(span, entry))
  }

  /**
   * Notes that a neighbour has announced a range of messages instead of sending them. Any that this node still lacks
   * after a short wait are fetched.
   */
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
