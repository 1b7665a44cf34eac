/**
 * Tree routing, in the manner of Plumtree, with a tree for each stream.
 *
 * A node with `routing: "tree"` answers a duplicate with `prune`. From then on that neighbour sends it only
 * announcements of the stream (holdings marked `lazy`) in place of packets. The links that still carry packets are
 * those that were fastest. An announced packet that does not come is fetched like any other, and the `want` for it
 * makes that link carry packets again. Nodes that flood honour `prune` too, so both kinds can share a room.
 */

import { Fifo } from "../../base/Fifo.js"
import { CONTROL } from "../Lane.js"
import type { Neighbour } from "../Neighbour.js"
import type { Kept } from "./Kept.js"
import { type Span, type Track, widen } from "./Track.js"

/** An announcement waits at most `ANNOUNCE_BY`. After `ANNOUNCE_FROM` it joins a frame that is going anyway. */
const ANNOUNCE_BY = 1000
const ANNOUNCE_FROM = 250
/** How long an announced packet may take to come along the tree. */
const PATIENCE = 500

const NEVER = Number.POSITIVE_INFINITY

/** One node's place in one stream's tree. */
interface Branches {
  /** The link that brings the stream. It is never pruned, so a race cannot prune them all. */
  parent: Neighbour | undefined
  /** `pruned` are the neighbours to which this node sent `prune`, and `muted` those that sent `prune` to it. */
  readonly pruned: Set<Neighbour>
  readonly muted: Set<Neighbour>
}

/**
 * An announcement of packets that this node lacks. At `due` it becomes an offer, so what is still lacking is fetched.
 */
interface Rumour {
  readonly due: number
  readonly track: Track
  readonly from: Neighbour
  readonly span: Span
}

export class Tree {
  private readonly branches = new WeakMap<Track, Branches>()
  /** For each neighbour, the spans that were withheld from it and are yet to be announced. */
  private readonly unsaid = new Map<Neighbour, { readonly since: number; readonly spans: Map<Track, Span> }>()
  /** Bounded by what links can bring within `PATIENCE`. */
  private readonly rumours = new Fifo<Rumour>()

  constructor(
    /** Whether this node prunes. */
    private readonly enabled: boolean,
    private readonly offer: (track: Track, from: Neighbour, span: Span) => void
  ) {}

  /** A live packet came first on this link. */
  brought(track: Track, from: Neighbour): void {
    const branches = this.enabled ? this.branchesOf(track) : undefined
    if (branches?.pruned.has(from) === false) branches.parent = from
  }

  /**
   * A duplicate came on this link, so it is pruned. The parent is not, nor a link to the stream's origin, whose `flush`
   * waits for its neighbours to have the packets.
   */
  repeated(track: Track, from: Neighbour): void {
    if (!this.enabled || from.id === track.name.origin) return
    const { parent, pruned } = this.branchesOf(track)
    if (from === parent || pruned.has(from)) return
    pruned.add(from)
    from.send(CONTROL, { prune: track.address })
  }

  /** This node has sent the neighbour a `want`. That undoes a `prune`, and the neighbour then becomes the parent. */
  grafted(track: Track, to: Neighbour): void {
    const branches = this.branches.get(track)
    if (branches?.pruned.delete(to)) branches.parent = to
  }

  mute(track: Track, neighbour: Neighbour): void {
    this.branchesOf(track).muted.add(neighbour)
  }

  unmute(track: Track, neighbour: Neighbour): void {
    this.branches.get(track)?.muted.delete(neighbour)
  }

  close(track: Track, neighbour: Neighbour): void {
    const branches = this.branches.get(track)
    branches?.muted.delete(neighbour)
    branches?.pruned.delete(neighbour)
    if (branches?.parent === neighbour) branches.parent = undefined
  }

  /** Whether the neighbour has pruned the stream. */
  isMuted(track: Track, neighbour: Neighbour): boolean {
    return this.branches.get(track)?.muted.has(neighbour) === true
  }

  /** Notes an entry that the neighbour is not sent, for a later announcement. */
  withhold(entry: Kept, to: Neighbour, now: number): void {
    const { track } = entry
    const unsaid = this.unsaid.get(to) ?? { since: now, spans: new Map() }
    unsaid.spans.set(track, widen(unsaid.spans.get(track), entry))
    this.unsaid.set(to, unsaid)
  }

  /** A neighbour has announced a span in place of sending it. */
  heard(track: Track, from: Neighbour, span: Span, now: number): void {
    if (!track.has(span)) this.rumours.push({ due: now + PATIENCE, track, from, span })
  }

  tick(now: number): number {
    for (let next = this.rumours.peek(); next !== undefined && next.due <= now; next = this.rumours.peek()) {
      this.rumours.shift()
      if (!next.from.closed) this.offer(next.track, next.from, next.span)
    }
    let deadline = this.rumours.peek()?.due ?? NEVER
    for (const [to, { since, spans }] of this.unsaid) {
      if (now < since + (to.waiting > 0 ? ANNOUNCE_FROM : ANNOUNCE_BY)) {
        deadline = Math.min(deadline, since + ANNOUNCE_BY)
        continue
      }
      this.unsaid.delete(to)
      for (const [track, span] of spans)
        to.sendHolding(track.name.lane, { holding: { ...track.holding(to.remote, now, span), lazy: true } })
    }
    return deadline
  }

  private branchesOf(track: Track): Branches {
    const branches = this.branches.get(track) ?? { parent: undefined, pruned: new Set(), muted: new Set() }
    this.branches.set(track, branches)
    return branches
  }
}
