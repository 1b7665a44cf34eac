/**
 * Catch-up: how neighbours find and fetch the kept packets that one of them lacks.
 *
 * A link loses nothing while it is open, so there is little to compare. A node says which span of a stream it holds
 * (`holding`) when a link opens, when it has fetched something, and when asked about a hole. The neighbour's `Fetcher`
 * names the ranges that it lacks there (`want`), and this node's `Supplier` sends them. What is fetched is announced
 * and not flooded, since most nodes have it or came too late for it.
 */

import { Ranges } from "../../base/Ranges.js"
import { copy, equalBytes, type PeerId, toPeerId } from "../../wire/Bytes.js"
import { counterOf, decodeTrusted, type Packet, streamKey } from "../../wire/Packet.js"
import type { Holding, Item, Want } from "../../wire/Proto.js"
import type { Arrival } from "../Arrival.js"
import type { OwnPacket } from "../confirm/Unconfirmed.js"
import type { Outputs } from "../Outputs.js"
import { CONTROL, OWN } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Duplicates, Messages } from "../seen/Duplicates.js"
import { keyIn, seenKey } from "../seen/Form.js"
import type { RelayPaths } from "../spread/RelayPaths.js"
import { Tree } from "../spread/Tree.js"
import type { Moment, Timeline } from "../time/Timeline.js"
import { Fetcher } from "./Fetcher.js"
import { Kept, type KeptTrack } from "./Kept.js"
import { Order, type Read } from "./Order.js"
import { Supplier } from "./Supplier.js"
import { type Span, type StreamName, Track, widen } from "./Track.js"
import { Tracks, type TracksConfig } from "./Tracks.js"

const NEVER = Number.POSITIVE_INFINITY
/**
 * The least time, in milliseconds, that a publisher whose login ran out gets to log in again before its refused packets
 * count as lost.
 */
const RETURN_WAIT = 15_000

export interface RepairConfig extends TracksConfig {
  readonly id: PeerId
  readonly relay: boolean
  readonly spectator?: boolean | undefined
  readonly routing?: "flood" | "tree" | undefined
  readonly maxOriginsPerLink: number
}

/** The catch-up state for one link to a floodmesh node. */
interface LinkState {
  /**
   * The neighbour has sent `recap`: it fetches on behalf of others, so it is told of every stream, even one that has
   * nothing for the neighbour itself.
   */
  recapped: boolean
  supplier: Supplier | undefined
}

/** A packet that this node has refused, and may yet get in a form that it can take. */
export interface Wait {
  readonly published: Moment
  /** The neighbour that sent the packet. */
  readonly from: Neighbour
  /** Its author has been told to replace it, and is sent no confirmation until it has. */
  readonly isAwaited: boolean
  /** The time at which this node stops waiting, and counts the packet's messages as lost. */
  readonly due: number
}

/** The span of a stream that holds all its refused packets, and the wait for the newest of them. */
type Barred = Wait & Span

const nameIn = ({ origin, stream, unsigned = false }: Holding | Want): StreamName | undefined => {
  if (origin?.length !== 32 || stream?.length !== 8) return undefined
  const id = toPeerId(origin)
  const key = keyIn(unsigned ? "unsigned" : "signed", streamKey(id, stream))
  return { key, lane: key, origin: id, stream: copy(stream), unsigned }
}

const nameOf = (packet: Packet, lane: string = seenKey(packet)): StreamName => {
  const { origin, seqno, signature } = packet
  return { key: seenKey(packet), lane, origin, stream: copy(seqno.subarray(0, 8)), unsigned: !signature }
}

export class Repair<M> {
  readonly tree: Tree
  /** This node's own stream, which no limit evicts. */
  private own: KeptTrack | undefined
  /**
   * This node is a relay or has had two neighbours at once. It may be the only way between others, so it also fetches
   * packets from before it started.
   */
  private carrier: boolean
  readonly tracks: Tracks
  private readonly links = new Map<Neighbour, LinkState>()
  private readonly fetcher: Fetcher
  private readonly suppliersDue = new Set<Supplier>()
  /** The streams that may have something to fetch or to deliver, which `tick` has to look at. */
  private readonly active = new Set<KeptTrack>()
  /**
   * The streams about which neighbours get an update at the end of the turn, each with the range newly fetched. `from`
   * is the neighbour that brought all of that news, if one did, and it is not told.
   */
  private readonly news = new Map<
    KeptTrack,
    { readonly span: Span | undefined; readonly from: Neighbour | undefined }
  >()
  private readonly order: Order<M>
  /** The streams with refused packets, whose author may yet replace them or log in again. */
  private readonly barred = new Map<KeptTrack, Barred>()

  constructor(
    private readonly config: RepairConfig,
    private readonly outputs: Outputs<M>,
    private readonly timeline: Timeline,
    private readonly duplicates: Duplicates,
    paths: RelayPaths,
    isReachable: (origin: PeerId) => boolean,
    read: Read<M>
  ) {
    this.carrier = config.relay
    this.tree = new Tree(config.routing !== "flood", (track, from, span) => this.offered(track, from, span))
    this.fetcher = new Fetcher((track, neighbour) => this.tree.grafted(track, neighbour), paths)
    this.tracks = new Tracks(config, timeline, duplicates, isReachable, (track) => {
      this.order.force(track, track.end)
      this.active.delete(track)
      this.fetcher.forget(track)
      this.barred.delete(track)
    })
    this.order = new Order(outputs, read, timeline)
  }

  /** How many streams of other nodes this node keeps state for. */
  get size(): number {
    return this.tracks.size
  }

  /** For how many milliseconds after a stream's last message this node still tells neighbours about the stream. */
  get memory(): number {
    return this.tracks.memory
  }

  isOwn(key: string): boolean {
    return this.own?.name.key === key
  }

  /** Whether packets of this origin are being fetched, or the origin is about to replace one. */
  isFetching(origin: PeerId): boolean {
    for (const track of this.active) if (track.name.origin === origin && this.fetcher.isFetching(track)) return true
    for (const [track, { isAwaited }] of this.barred) if (isAwaited && track.name.origin === origin) return true
    return false
  }

  /**
   * Tells a neighbour what this node holds of each stream: when its link opens, and again whenever it may have missed
   * packets. `unconfirmed` says that it will next be asked to acknowledge this node's own messages.
   */
  open(neighbour: Neighbour, unconfirmed: boolean, now: number): void {
    const was = this.carrier
    for (const { id } of was || this.config.spectator ? [] : this.links.keys()) this.carrier ||= id !== neighbour.id
    if (!this.links.has(neighbour)) this.links.set(neighbour, { recapped: false, supplier: undefined })
    this.tell(neighbour, false, now, unconfirmed ? this.own : undefined)
    if (!this.carrier || this.config.relay) return
    for (const to of was ? [neighbour] : this.links.keys()) to.send(CONTROL, { recap: true })
    if (!was) for (const track of this.tracks.values()) this.active.add(track)
  }

  close(neighbour: Neighbour): void {
    this.links.delete(neighbour)
    this.fetcher.close(neighbour)
    for (const track of this.tracks.values()) this.tree.close(track, neighbour)
  }

  /**
   * Call this when a node is reachable again. If its stream had been silent for too long to be mentioned to new
   * neighbours, they are told of it now.
   */
  returned(origin: PeerId, now: number): void {
    const track = this.tracks.revive(origin, now)
    if (track !== undefined) this.announce(track, undefined, undefined)
  }

  /** Notes that a neighbour forwarded a duplicate of a packet of the stream `key`, so that it can be asked to stop. */
  repeated(key: string, { first }: Packet, from: Neighbour): void {
    const track = this.tracks.get(key)
    if (track === undefined) return
    this.tree.repeated(track, from)
    // On a slow link the packet may still be waiting to go to the neighbour that has just sent it.
    const [entry] = from.lanes.has(key) ? track.shelf.from(first) : []
    if (entry?.first === first) entry.addSource(from.serial)
  }

  /** What this node knows of the stream that another node's packet belongs to. It is created if the stream is new. */
  trackOf(packet: Packet, now: number): KeptTrack {
    return this.tracks.obtain(seenKey(packet), () => nameOf(packet), now)
  }

  /** Makes the store's entry for a packet that this node publishes. `mark` is how many messages it has sent with it. */
  originate(packet: Packet, mark: number, published: Moment): Kept {
    this.own ??= new Track(nameOf(packet, OWN), new Ranges(), this.timeline, undefined, this.config.retention)
    const entry = new Kept(this.own, packet, published, packet.origin, packet.origin, false)
    entry.mark = mark
    this.own.originated(entry)
    return entry
  }

  /** This node's own packet that begins with this `seqno`, if the packet is kept and the node still has it. */
  findOwn(seqno: Uint8Array): OwnPacket | undefined {
    const [entry] = this.own?.shelf.from(counterOf(seqno) ?? NEVER) ?? []
    if (entry?.packet === undefined) return undefined
    const packet = decodeTrusted(entry.packet)
    return equalBytes(packet.seqno, seqno) ? { packet, entry, mark: entry.mark } : undefined
  }

  /**
   * Delivers an accepted packet, and returns whether to store it. A fetched packet from before the time that this node
   * wants is only stored, for others to fetch. Nor is it marked as seen: its age is not signed, and a false age must
   * not make this node drop a copy that is forwarded later.
   */
  take(from: Neighbour, arrival: Arrival, entry: Kept, usable: Messages<M>, now: number): boolean {
    const { track, first, end } = entry
    const owed = !arrival.fetched || track.cameFetched(entry)
    const unsure = owed && arrival.fetched && track.mayHaveHad(entry)
    const messages = unsure ? usable.map(() => undefined) : usable
    if (unsure && usable.length > 0)
      this.outputs.events.push({ _tag: "Gap", origin: track.name.origin, first, last: end - 1 })
    if (owed) {
      for (const message of messages) if (message !== undefined) this.outputs.delivered.push(message)
      this.duplicates.remember(arrival.packet, now)
    } else if (track.has(entry)) return false
    if (messages.includes(undefined)) entry.omit = [...messages.keys()].filter((i) => messages[i] === undefined)
    if (arrival.fetched) {
      this.outputs.counts.repairs++
      this.fetcher.received(track, from, now)
      if (!entry.refused) this.announce(track, entry, from)
    } else {
      this.tree.brought(track, from)
      track.cameLive(entry)
      // Messages before this packet are missing. A `want` with no ranges asks the neighbour what it holds.
      if (first > Math.max(track.position, track.end)) from.send(CONTROL, { want: track.address })
    }
    track.stored(entry)
    this.tracks.touch(track, now)
    if (first <= track.position && track.position < end) this.order.deliver(entry, messages)
    if (track.position < track.end) this.active.add(track)
    return true
  }

  /**
   * A fetched packet was refused because its origin has no valid login. If the origin logs in again, the packet is
   * offered again, so it becomes a Gap only when the room would no longer have it anyway. A kicked user is not waited for.
   */
  forbidden({ packet, published, delayed }: Arrival, from: Neighbour, isKicked: boolean, now: number): void {
    const due = Math.max(now + RETURN_WAIT, isKicked ? now : published.at + delayed + this.config.retention)
    this.bar(packet, { published, from, isAwaited: false, due })
  }

  /** Notes a refused packet of a known stream. If its messages have not come by the end of the wait, they are a Gap. */
  bar({ key, signature, first, end }: Packet, wait: Wait): void {
    const track = this.tracks.get(keyIn(signature ? "signed" : "unsigned", key))
    if (track === undefined) return
    const old = this.barred.get(track)
    const isNewest = old === undefined || end > old.end || (wait.isAwaited && !old.isAwaited)
    this.barred.set(track, { ...(isNewest ? wait : old), ...widen(old, { first, end }) })
  }

  /** Called just before the store evicts a packet. If it still waits for an earlier message, it is delivered now. */
  evicting(entry: Kept): void {
    const { track } = entry
    // This node gives up on the missing messages before the entry. Neighbours may wait for them too, so it tells them.
    if (entry.first > track.position) this.announce(track, undefined, undefined)
    this.order.force(track, entry.end)
    track.evicted(entry)
    if (track.position < track.end) this.active.add(track)
  }

  control(from: Neighbour, { holding, want, recap, prune, slice }: Item, now: number): void {
    const link = this.links.get(from)
    if (link === undefined) return
    if (slice !== undefined) this.fetcher.sliced(from, slice.fetched === true, now)
    if (recap && !link.recapped) {
      link.recapped = true
      this.tell(from, true, now)
    }
    const subject = holding ?? want ?? prune
    const name = subject && nameIn(subject)
    if (name === undefined) return
    const known = this.tracks.get(name.key)
    if (holding !== undefined) {
      if (this.isOwn(name.key) || !(known || from.mayBring(name.key, this.config.maxOriginsPerLink, now))) return
      const track = this.tracks.obtain(name.key, () => name, now)
      this.consider(track, from, holding, now)
    } else if (want !== undefined) {
      const track = this.isOwn(name.key) ? this.own : known
      if (track === undefined) return
      this.outputs.counts.wants++
      this.tree.unmute(track, from)
      link.supplier ??= new Supplier(from, this.suppliersDue)
      link.supplier.asked(track, want.bounds ?? [], now)
    } else if (known !== undefined) this.tree.mute(known, from)
  }

  tick(now: number): number {
    this.tracks.expire(now)
    let deadline = this.tree.tick(now)
    for (const [track, barred] of this.barred) {
      const { due, end, published, from } = barred
      const hasCome = track.has(barred)
      if (hasCome || due <= now) this.barred.delete(track)
      else deadline = Math.min(deadline, due)
      if (!hasCome && due <= now) this.consider(track, from, { gone: end, ...this.timeline.ageOf(published, now) }, now)
    }
    this.order.newTurn()
    for (const track of this.active) {
      const fetchAt = this.fetcher.advance(track, this.carrier, now)
      const next = Math.min(fetchAt, this.order.advance(track, this.fetcher.isFetching(track), now))
      if (next === NEVER) this.active.delete(track)
      deadline = Math.min(deadline, next)
    }
    for (const supplier of this.suppliersDue) supplier.answer(now)
    // Clearing allocates, and most turns have nothing to clear.
    if (this.suppliersDue.size > 0) this.suppliersDue.clear()
    for (const [track, { span, from }] of this.news) {
      for (const to of this.links.keys()) {
        if (to !== from && !to.standby)
          to.sendHolding(track.name.lane, { holding: track.holding(to.remote, now, span) })
      }
    }
    if (this.news.size > 0) this.news.clear()
    return Math.min(deadline, this.tracks.deadline)
  }

  /**
   * Tells a neighbour what this node holds of each active stream in which it could fetch something or has lost
   * messages. With `recap` it tells of the other streams instead, which matter only to nodes behind the neighbour. A
   * neighbour that has asked for a recap before gets both.
   */
  private tell(to: Neighbour, recap: boolean, now: number, unconfirmed?: KeptTrack): void {
    const all = !recap && this.links.get(to)?.recapped
    for (const track of [...(this.own ? [this.own] : []), ...this.tracks.values()]) {
      if (track !== this.own && !this.tracks.isAlive(track, now)) continue
      const span = track.held(now)
      const matters = span.first < span.end || track.hasLossFor(to.remote)
      if (!all && matters === recap) continue
      const holding = track.holding(to.remote, now, span)
      // The neighbour will be asked to acknowledge this stream. So `floor`, the counter from which it fetches, is
      // lowered to cover all that is held, even what was published before it started.
      const floor = track === unconfirmed ? Math.min(holding.floor ?? 0, span.first) : holding.floor
      to.sendHolding(track.name.lane, { holding: { ...holding, floor } })
    }
  }

  /**
   * Arranges to tell every neighbour but `from`, at the end of the turn, the stream's state and that `span` can be
   * fetched.
   */
  private announce(track: KeptTrack, span: Span | undefined, from: Neighbour | undefined): void {
    const old = this.news.get(track) ?? { span: undefined, from }
    this.news.set(track, { span: span ? widen(old.span, span) : old.span, from: old.from === from ? from : undefined })
  }

  /** Handles a neighbour's report on a stream: which messages it has lost for good, and which it offers. */
  private consider(track: KeptTrack, from: Neighbour, holding: Holding, now: number): void {
    const { first = 0, end = 0 } = holding
    if (track.heard(holding, from.id, now)) this.announce(this.tracks.touch(track, now), undefined, from)
    if (first < end && holding.lazy) this.tree.heard(track, from, { first, end }, now)
    else if (first < end) this.offered(track, from, { first, end })
    if (holding.answers) this.fetcher.answered(track, from)
    this.active.add(track)
  }

  private offered(track: KeptTrack, from: Neighbour, span: Span): void {
    this.fetcher.offered(track, from, span)
    this.active.add(track)
  }
}
