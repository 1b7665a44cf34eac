/**
 * Catch-up: how neighbours find and fetch the kept packets that one of them lacks.
 *
 * A link loses nothing while it is open, so there is little to compare. A node says which span of a stream it holds
 * (`holding`) when a link opens, when it has fetched something, and when asked about a hole. The neighbour names the
 * ranges that it lacks there (`want`), to one holder at a time. What is fetched is announced and not flooded, since
 * most nodes have it or came too late for it.
 */
import { Ranges } from "../../base/Ranges.js"
import { copy, type PeerId, toPeerId } from "../../wire/Bytes.js"
import { type Packet, streamKey } from "../../wire/Packet.js"
import { type Holding, type Item, MAX_RANGES, type Want } from "../../wire/Proto.js"
import type { Neighbour } from "../Neighbour.js"
import type { Outputs } from "../Outputs.js"
import { type Seen, STREAM_AGE } from "../Seen.js"
import { Order, type Read } from "./Order.js"
import { type Kept, type Span, type StreamName, Track, widen } from "./Track.js"
import { Tracks, type TracksConfig } from "./Tracks.js"
import { Tree } from "./Tree.js"

/** How long a holder may send nothing before another is asked, and before it is given up if there is no other. */
const TRY_ANOTHER = 1000
const GIVE_UP = 10_000
/** Packets of other streams count as progress for this long. */
const MAX_WAIT = 30_000

const NEVER = Number.POSITIVE_INFINITY

export interface RepairConfig extends TracksConfig {
  readonly id: PeerId
  readonly relay: boolean
  readonly routing?: "flood" | "tree" | undefined
  readonly maxOriginsPerLink: number
}

interface Partner {
  /** When it last sent something that was asked for. */
  progressAt: number
  /** It is a carrier, and has been told of the streams that ended before its time too. */
  recapped: boolean
  /** What it has asked for and has yet to be queued. */
  readonly wants: Map<Track, ReadonlyArray<number>>
  /** The streams with an answer in its queue, to a `want` with ranges or without. One at a time bounds that queue. */
  readonly answering: Set<Track>
  readonly telling: Set<Track>
}

const nameOf = ({ origin, stream, unsigned = false }: Holding | Want): StreamName | undefined => {
  if (origin?.length !== 32 || stream?.length !== 8) return undefined
  const id = toPeerId(origin)
  return { key: `${unsigned ? "u" : ""}${streamKey(id, stream)}`, origin: id, stream: copy(stream), unsigned }
}

export class Repair<M> {
  readonly tree: Tree
  /** This node's own stream, which no limit evicts. */
  private own: Track | undefined
  /** It may be the only way between other nodes, and so fetches what is from before its own time too. */
  private carrier: boolean
  private readonly tracks: Tracks
  private readonly partners = new Map<Neighbour, Partner>()
  private readonly asking = new Set<Neighbour>()
  /** The tracks that `tick` has to look at. */
  private readonly active = new Set<Track>()
  /** What is to be announced, and the one neighbour that brought all of it, if one did. */
  private readonly news = new Map<Track, { readonly span: Span | undefined; readonly from: Neighbour | undefined }>()
  private readonly order: Order<M>

  constructor(
    private readonly config: RepairConfig,
    outputs: Outputs<M>,
    read: Read<M>
  ) {
    this.carrier = config.relay
    this.tree = new Tree(config.routing === "tree", (track, from, span) => this.offer(track, from, span))
    this.tracks = new Tracks(config, (track) => {
      this.order.force(track, track.had.end)
      this.active.delete(track)
    })
    this.order = new Order(outputs, read, config.since < config.startedAt ? config.startedAt : -NEVER)
  }

  get size(): number {
    return this.tracks.size
  }

  isOwn(key: string): boolean {
    return this.own?.name.key === key
  }

  /** Whether packets of this origin are being fetched. */
  isFetching(origin: PeerId): boolean {
    for (const { name, asked } of this.active) if (asked !== undefined && name.origin === origin) return true
    return false
  }

  /** Starts on a link, or starts again when it takes over from another. */
  open(neighbour: Neighbour, unconfirmed: boolean, now: number): void {
    const was = this.carrier
    for (const { id } of was ? [] : this.partners.keys()) this.carrier ||= id !== neighbour.id
    const fresh: Partner = {
      progressAt: now,
      recapped: false,
      wants: new Map(),
      answering: new Set(),
      telling: new Set()
    }
    this.partners.set(neighbour, this.partners.get(neighbour) ?? fresh)
    this.tell(neighbour, false, now, unconfirmed ? this.own : undefined)
    if (!this.carrier || this.config.relay) return
    for (const to of was ? [neighbour] : this.partners.keys()) to.send("control", { recap: true })
    if (!was) for (const track of this.tracks.values()) this.active.add(track)
  }

  close(neighbour: Neighbour): void {
    this.partners.delete(neighbour)
    for (const track of this.tracks.values()) {
      track.offers.delete(neighbour)
      this.tree.close(track, neighbour)
      if (track.asked?.neighbour === neighbour) track.asked = undefined
    }
  }

  /** Notes a live copy of a packet that the seen cache knows by `key`. */
  repeated(key: string, from: Neighbour): void {
    const track = this.tracks.get(key)
    if (track !== undefined) this.tree.repeated(track, from)
  }

  /** The track of a kept packet, which the seen cache knows by `key`. Without `seen` it is this node's own. */
  trackOf(key: string, { origin, seqno, signature }: Packet, seen: Seen | undefined, now: number): Track {
    const name = (): StreamName => ({ key, origin, stream: copy(seqno.subarray(0, 8)), unsigned: !signature })
    if (seen !== undefined) return this.tracks.obtain(key, name, seen, now)
    this.own ??= new Track(name(), new Ranges(), -NEVER, this.config.retention, now)
    return this.own
  }

  /** Takes a packet of this node's own. */
  originate(entry: Kept, mark: number): void {
    entry.mark = mark
    entry.track.add(entry)
    entry.track.next = entry.end
  }

  /** Takes an accepted packet with its messages. One that was `fetched` is announced. */
  take(entry: Kept, messages: ReadonlyArray<M | undefined>, from: Neighbour, fetched: boolean, now: number): void {
    const { track, first, end } = entry
    const partner = this.partners.get(from)
    if (!fetched) this.tree.brought(track, from)
    if (!fetched) track.sawLive(entry)
    else if (partner !== undefined) partner.progressAt = now
    if (fetched && track.asked?.neighbour === from) track.asked.at = now
    if (!fetched && first > Math.max(track.next, track.had.end)) from.send("control", { want: track.address })
    track.had.add(first, end)
    track.had.coarsen(MAX_RANGES)
    track.add(entry)
    if (entry.refused) track.giveUp(end, entry.born)
    else if (fetched) this.announce(track, entry, from)
    if (first <= track.next && track.next < end) this.order.deliver(entry, messages)
    if (track.next < track.had.end) this.active.add(track)
  }

  /** Called just before the store lets an entry go. */
  evicting(entry: Kept): void {
    const { track } = entry
    // Neighbours may be waiting on the same hole.
    if (entry.first > track.next) this.announce(track, undefined, undefined)
    this.order.force(track, entry.end)
    track.remove(entry)
    if (track.next < track.had.end) this.active.add(track)
  }

  control(seen: Seen, from: Neighbour, { holding, want, recap, prune }: Item, now: number): void {
    const partner = this.partners.get(from)
    if (partner === undefined) return
    if (recap && !partner.recapped) {
      partner.recapped = true
      this.tell(from, true, now)
    }
    const subject = holding ?? want ?? prune
    const name = subject && nameOf(subject)
    if (name === undefined) return
    if (holding === undefined && want === undefined) {
      const track = this.tracks.get(name.key)
      if (track !== undefined) this.tree.mute(track, from)
    } else if (holding === undefined) this.serve(from, partner, name, want?.bounds ?? [], now)
    else if (this.isOwn(name.key)) return
    else if (this.tracks.get(name.key) || from.mayBring(name.key, this.config.maxOriginsPerLink, now)) {
      const track = this.tracks.obtain(name.key, () => name, seen, now)
      this.consider(track, from, holding, now)
    }
  }

  tick(now: number): number {
    this.tracks.expire(now)
    let deadline = this.tree.tick(now)
    this.order.newTurn()
    for (const track of this.active) {
      const next = Math.min(this.fetch(track, now), this.order.advance(track, now))
      if (next === NEVER) this.active.delete(track)
      deadline = Math.min(deadline, next)
    }
    for (const neighbour of this.asking) this.answer(neighbour, now)
    this.asking.clear()
    for (const [track, { span, from }] of this.news) {
      for (const to of this.partners.keys()) {
        if (to !== from && !to.standby) to.send("live", { holding: track.holding(to.remote, now, span) })
      }
    }
    this.news.clear()
    return Math.min(deadline, this.tracks.deadline)
  }

  /** Announces the streams that matter to a neighbour; or, as a `recap`, those that matter only to others behind it. */
  private tell(to: Neighbour, recap: boolean, now: number, unconfirmed?: Track): void {
    const all = !recap && this.partners.get(to)?.recapped
    for (const track of [...(this.own ? [this.own] : []), ...this.tracks.values()]) {
      const span = track.held(now)
      const matters = span.first < span.end || track.gone > track.floorAt(to.remote.since)
      if (!all && matters === recap) continue
      const holding = track.holding(to.remote, now, span)
      // With a low floor, even a newcomer fetches what it is about to confirm.
      const floor = track === unconfirmed ? Math.min(holding.floor ?? 0, span.first) : holding.floor
      to.send("live", { holding: { ...holding, floor } })
    }
  }

  private announce(track: Track, span: Span | undefined, from: Neighbour | undefined): void {
    const old = this.news.get(track) ?? { span: undefined, from }
    this.news.set(track, { span: span ? widen(old.span, span) : old.span, from: old.from === from ? from : undefined })
  }

  private consider(track: Track, from: Neighbour, holding: Holding, now: number): void {
    const { first = 0, end = 0, floor = 0, gone = 0, age = 0 } = holding
    track.raiseFloor(floor)
    if (now - age < track.since) track.raiseFloor(first < end ? Math.min(gone, first) : gone)
    if (first < end && holding.lazy) this.tree.heard(track, from, { first, end }, now)
    else if (first < end) this.offer(track, from, { first, end })
    const credible = gone !== track.disproved || gone <= track.had.end || from.id === track.name.origin
    if (credible && gone > track.gone && !track.had.has(track.gone, gone)) {
      track.giveUp(gone, now - Math.min(age, STREAM_AGE * 24))
      this.announce(track, undefined, from)
    }
    if (holding.answers && track.asked?.neighbour === from) track.asked = undefined
    this.active.add(track)
  }

  private offer(track: Track, from: Neighbour, span: Span): void {
    track.offers.set(from, widen(track.offers.get(from), span))
    this.active.add(track)
  }

  /** Asks the next holder if none is at work, and returns the time at which to look again. */
  private fetch(track: Track, now: number): number {
    const { asked, offers, had } = track
    const progressAt = (asked && this.partners.get(asked.neighbour)?.progressAt) ?? 0
    const quietSince = asked && Math.min(Math.max(asked.at, progressAt), asked.at + MAX_WAIT)
    if (quietSince !== undefined && now < quietSince + TRY_ANOTHER) return quietSince + TRY_ANOTHER
    for (const [neighbour, offer] of offers) {
      if (neighbour === asked?.neighbour) continue
      const first = Math.max(offer.first, this.carrier ? 0 : track.floor)
      const bounds = had.lacking(first, offer.end)
      offer.end = Math.min(offer.end, first)
      if (offer.first === offer.end) offers.delete(neighbour)
      if (bounds.length === 0) continue
      neighbour.send("control", { want: { ...track.address, bounds } })
      this.tree.grafted(track, neighbour)
      track.asked = { neighbour, at: now }
      return now + TRY_ANOTHER
    }
    if (quietSince === undefined) return NEVER
    if (now < quietSince + GIVE_UP) return quietSince + GIVE_UP
    track.asked = undefined
    return this.fetch(track, now)
  }

  private serve(from: Neighbour, partner: Partner, name: StreamName, bounds: ReadonlyArray<number>, now: number): void {
    const track = this.isOwn(name.key) ? this.own : this.tracks.get(name.key)
    if (track === undefined) return
    if (bounds.length > 0) {
      this.tree.unmute(track, from)
      partner.wants.set(track, bounds)
      this.asking.add(from)
    } else if (!partner.telling.has(track)) {
      const holding = track.holding(from.remote, now, track.held(now))
      partner.telling.add(track)
      from.send("live", () => (partner.telling.delete(track) ? { holding } : undefined))
    }
  }

  /** A member gets packets oldest first, as a chat reads. A relay gets the newest first, which its clients will lack. */
  private answer(to: Neighbour, now: number): void {
    const partner = this.partners.get(to)
    if (partner === undefined) return
    const wants = [...partner.wants].filter(([track]) => !partner.answering.has(track))
    const entries: Array<readonly [born: number, entry: Kept]> = []
    for (const [track, bounds] of wants) {
      // Starting each range where the last one ended keeps overlapping ranges from multiplying the answer.
      for (let i = 0, done = 0, born = -NEVER; i < bounds.length; i += 2) {
        for (const entry of track.from(Math.max(done, bounds[i] ?? 0))) {
          if (entry.first >= (bounds[i + 1] ?? 0)) break
          done = entry.end
          born = Math.max(born, entry.born)
          if (entry.packet !== undefined && !entry.refused) entries.push([born, entry])
        }
      }
    }
    entries.sort(([a], [b]) => a - b)
    for (const [, entry] of to.remote.relay ? entries.reverse() : entries) to.send("bulk", entry)
    for (const [track] of wants) {
      const holding = { ...track.holding(to.remote, now), answers: true }
      partner.wants.delete(track)
      partner.answering.add(track)
      to.send("bulk", () => {
        partner.answering.delete(track)
        if (partner.wants.has(track)) this.asking.add(to)
        return { holding }
      })
    }
  }
}
