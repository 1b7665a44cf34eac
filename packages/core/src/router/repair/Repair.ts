/**
 * Catch-up: how a node finds out which stored packets it has missed, and fetches them from its neighbours.
 *
 * An open link loses no packets, so neighbours rarely need to compare what they have. A node reports the range of a
 * stream that it has stored, in a `holding` message, at three times: when a link opens, when it has fetched something,
 * and when a neighbour asks because messages are missing. The neighbour's `Fetcher` requests the parts that it lacks in
 * a `want` message, and this node's `Supplier` sends them. A fetched packet is only announced to the other neighbours
 * and not forwarded, since most nodes either have it or started after it was published.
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
 * When packets are refused because their publisher's login has expired, this node waits at least this many milliseconds
 * for the publisher to log in again before it counts them as lost.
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
   * Whether the neighbour has sent a `recap` request, which says that the neighbour also fetches packets on behalf of
   * other nodes. This node reports every stream to such a neighbour, even streams of which the neighbour itself needs
   * nothing.
   */
  recapped: boolean
  supplier: Supplier | undefined
}

/**
 * Describes how this node waits for the messages of a packet that it has refused. The messages may still arrive, if the
 * publisher replaces the packet or logs in again.
 */
export interface Wait {
  readonly published: Moment
  /** The neighbour that sent the packet. */
  readonly from: Neighbour
  /**
   * True if this node has told the publisher to send a replacement for the packet. Until the replacement arrives, this
   * node sends the publisher no acknowledgement.
   */
  readonly isAwaited: boolean
  /** The time at which this node stops waiting for the refused packet's messages, and counts them as lost. */
  readonly due: number
}

/**
 * What this node remembers about the packets that it has refused in one stream. `Span` is a range of message numbers
 * that covers all those packets. `Wait` says how this node waits for the newest packet to be replaced or sent again.
 */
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
  /**
   * The catch-up state of the stream that this node publishes. It is kept apart so that no limit on streams evicts it.
   */
  private own: KeptTrack | undefined
  /**
   * Whether this node is a relay or has ever had two neighbours at once. Such a node may be the only path between other
   * nodes, so it also fetches packets that were published before it started.
   */
  private carrier: boolean
  readonly tracks: Tracks
  private readonly links = new Map<Neighbour, LinkState>()
  private readonly fetcher: Fetcher
  private readonly suppliersDue = new Set<Supplier>()
  /** The streams that may have something to fetch or to deliver, which `tick` has to look at. */
  private readonly active = new Set<KeptTrack>()
  /**
   * The streams about which this node will send its neighbours a report at the end of the current pass of the main
   * loop. `span` is the range of newly fetched messages. If all of a stream's changes came from one neighbour, that
   * neighbour is `from` and gets no report.
   */
  private readonly news = new Map<
    KeptTrack,
    { readonly span: Span | undefined; readonly from: Neighbour | undefined }
  >()
  private readonly order: Order<M>
  /**
   * The streams in which this node has refused packets. The publisher may still replace those packets or log in again.
   */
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

  /**
   * Whether this node is fetching packets of this publisher, or waiting for the publisher to replace a refused packet.
   */
  isFetching(origin: PeerId): boolean {
    for (const track of this.active) if (track.name.origin === origin && this.fetcher.isFetching(track)) return true
    for (const [track, { isAwaited }] of this.barred) if (isAwaited && track.name.origin === origin) return true
    return false
  }

  /**
   * Tells a neighbour which messages of each stream this node has. It is called when the link opens, and again whenever
   * the neighbour may have missed packets. `unconfirmed` says that the neighbour is about to be asked to acknowledge
   * this node's own messages.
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
   * Call this when a publisher becomes reachable again. While a publisher is unreachable and its stream has long been
   * silent, this node does not tell new neighbours about the stream. If that was the case for this publisher, every
   * neighbour is now sent a report on the stream.
   */
  returned(origin: PeerId, now: number): void {
    const track = this.tracks.revive(origin, now)
    if (track !== undefined) this.announce(track, undefined, undefined)
  }

  /**
   * Notes that the neighbour `from` forwarded a packet of the stream `key` that this node already had. This node may
   * then ask that neighbour to stop forwarding the stream.
   */
  repeated(key: string, { first }: Packet, from: Neighbour): void {
    const track = this.tracks.get(key)
    if (track === undefined) return
    this.tree.repeated(track, from)
    // On a slow link, this node's copy of the packet may still be queued for the neighbour that sent the duplicate.
    // Record that the neighbour has the packet, so that the queued copy is not sent.
    const [entry] = from.lanes.has(key) ? track.shelf.from(first) : []
    if (entry?.first === first) entry.addSource(from.serial)
  }

  /**
   * Returns the catch-up state of the stream to which another node's packet belongs. Creates the state if the stream is
   * new.
   */
  trackOf(packet: Packet, now: number): KeptTrack {
    return this.tracks.obtain(seenKey(packet), () => nameOf(packet), now)
  }

  /**
   * Creates the store's entry for a packet that this node publishes. `mark` is the total number of messages that the
   * node has sent, up to and including this packet.
   */
  originate(packet: Packet, mark: number, published: Moment): Kept {
    this.own ??= new Track(nameOf(packet, OWN), new Ranges(), this.timeline, undefined, this.config.retention)
    const entry = new Kept(this.own, packet, published, packet.origin, packet.origin, false)
    entry.mark = mark
    this.own.originated(entry)
    return entry
  }

  /**
   * Finds the packet that this node published with this `seqno`. Returns nothing unless the packet was stored for
   * catch-up and is still there.
   */
  findOwn(seqno: Uint8Array): OwnPacket | undefined {
    const [entry] = this.own?.shelf.from(counterOf(seqno) ?? NEVER) ?? []
    if (entry?.packet === undefined) return undefined
    const packet = decodeTrusted(entry.packet)
    return equalBytes(packet.seqno, seqno) ? { packet, entry, mark: entry.mark } : undefined
  }

  /**
   * Delivers an accepted packet, and returns whether to store it. A fetched packet that is too old for this node's
   * subscribers is not delivered, but only stored for other nodes to fetch. Such a packet is not marked as seen either.
   * The signature does not cover a packet's age, and a false age must not make this node drop a later copy as a
   * duplicate.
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
      // If messages just before this packet are missing, ask the neighbour which messages it has. A `want` with no
      // ranges asks that question.
      if (first > Math.max(track.position, track.end)) from.send(CONTROL, { want: track.address })
    }
    track.stored(entry)
    this.tracks.touch(track, now)
    if (first <= track.position && track.position < end) this.order.deliver(entry, messages)
    if (track.position < track.end) this.active.add(track)
    return true
  }

  /**
   * Notes that this node refused a fetched packet because its publisher has no valid login. If the publisher logs in,
   * neighbours will offer the packet to this node again. So this node reports the packet as lost only once the packet's
   * `retention` time is over and at least `RETURN_WAIT` milliseconds have passed. If the publisher was kicked from the
   * room, this node waits only `RETURN_WAIT` milliseconds.
   */
  forbidden({ packet, published, delayed }: Arrival, from: Neighbour, isKicked: boolean, now: number): void {
    const due = Math.max(now + RETURN_WAIT, isKicked ? now : published.at + delayed + this.config.retention)
    this.bar(packet, { published, from, isAwaited: false, due })
  }

  /**
   * Notes that this node refused a packet. If the packet's messages have not arrived by `wait.due`, they are reported
   * as lost in a `Gap` event. Does nothing if this node has no state for the packet's stream.
   */
  bar({ key, signature, first, end }: Packet, wait: Wait): void {
    const track = this.tracks.get(keyIn(signature ? "signed" : "unsigned", key))
    if (track === undefined) return
    const old = this.barred.get(track)
    const isNewest = old === undefined || end > old.end || (wait.isAwaited && !old.isAwaited)
    this.barred.set(track, { ...(isNewest ? wait : old), ...widen(old, { first, end }) })
  }

  /**
   * Called just before the store evicts a packet. If the packet is still waiting for an earlier message, it is
   * delivered now.
   */
  evicting(entry: Kept): void {
    const { track } = entry
    // Evicting this packet ends the wait for the missing messages before it. Neighbours may be waiting for those
    // messages too, so tell them.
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
    // `clear` allocates memory even on an empty set, and this set is empty in most passes of the main loop.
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
   * Sends the neighbour `to` a report on each of a selection of streams. A stream matters to the neighbour if this node
   * has messages of it to offer, or can no longer supply a message that the neighbour would want. The other streams are
   * of use only to nodes that fetch through the neighbour. Dead streams (see `Tracks.ts`) are never reported.
   * - If `recap` is false, reports the streams that matter. If the neighbour has ever sent a `recap` request, reports
   *   the other streams too.
   * - If `recap` is true, reports only the other streams.
   */
  private tell(to: Neighbour, recap: boolean, now: number, unconfirmed?: KeptTrack): void {
    const all = !recap && this.links.get(to)?.recapped
    for (const track of [...(this.own ? [this.own] : []), ...this.tracks.values()]) {
      if (track !== this.own && !this.tracks.isAlive(track, now)) continue
      const span = track.held(now)
      const matters = span.first < span.end || track.hasLossFor(to.remote)
      if (!all && matters === recap) continue
      const holding = track.holding(to.remote, now, span)
      // `floor` tells the neighbour the first message to fetch. If this node is about to ask the neighbour to
      // acknowledge this stream's messages, the neighbour needs all that are stored, even those published before it
      // started. So lower `floor` to include them.
      const floor = track === unconfirmed ? Math.min(holding.floor ?? 0, span.first) : holding.floor
      to.sendHolding(track.name.lane, { holding: { ...holding, floor } })
    }
  }

  /**
   * Schedules a report on the stream for every neighbour except `from`, to be sent at the end of the current processing
   * pass. If `span` is given, the report offers that range of messages for fetching.
   */
  private announce(track: KeptTrack, span: Span | undefined, from: Neighbour | undefined): void {
    const old = this.news.get(track) ?? { span: undefined, from }
    this.news.set(track, { span: span ? widen(old.span, span) : old.span, from: old.from === from ? from : undefined })
  }

  /**
   * Handles a neighbour's report of which messages of a stream the neighbour offers, and which it can no longer supply.
   */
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
