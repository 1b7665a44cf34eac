/**
 * Holds the catch-up state, called a track, of each stream that other nodes publish, and decides when to forget it.
 *
 * A stream is dead once its publisher is unreachable and its last message is more than `memory` milliseconds old. Only
 * the messages' publication times count, so neighbours' reports about a dead stream cannot keep it alive. This node
 * does not mention dead streams to its neighbours. It keeps the state of a limited number of them, so that delivery can
 * continue where it stopped if a publisher returns. A relay that is short of memory forgets streams sooner: see
 * `Visitors.ts`.
 */
import { Lru } from "../../base/Lru.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Duplicates } from "../seen/Duplicates.js"
import { STREAM_AGE } from "../seen/Seen.js"
import type { Moment, Timeline } from "../time/Timeline.js"
import type { KeptTrack } from "./Kept.js"
import { type StreamName, Track } from "./Track.js"

/**
 * A safety margin, in milliseconds. When this node forgets a long-silent stream, it notes the time of the stream's last
 * message plus this margin, and treats any older message as a possible duplicate. A margin is needed because a packet's
 * age leaves out time in transit, so a late copy of an old packet can seem newer than it is. The margin is far larger
 * than that error.
 */
const MARGIN = 60_000
/**
 * When the limit `maxStreams` is reached, the stream that has been silent longest is forgotten. The search for that
 * stream skips up to this many streams that still have stored packets.
 */
const SPARED = 16
/**
 * This node keeps the state of at most this many dead streams, in case their publishers return. A stream is dead when
 * it has long been silent and its publisher is unreachable.
 */
const DORMANT = 256

export interface TracksConfig {
  readonly retention: number
  readonly maxStreams: number
}

export class Tracks {
  /**
   * The state of each stream, by key. `touchedAt` is when the stream was last added, received a packet, or was checked
   * and found to be still in use.
   */
  private readonly tracks = new Lru<string, { readonly track: KeptTrack; readonly touchedAt: number }>()
  private readonly dormant = new Lru<string, KeptTrack>()
  /**
   * The most recently active stream of each publisher. While a publisher is online this one stream never expires. Its
   * other streams, from before it restarted, can expire.
   */
  private readonly latest = new Map<PeerId, KeptTrack>()
  /**
   * This node forgets streams that have long been silent. All their messages were published before this moment. So if a
   * message that old arrives, this node may have received it before without remembering it.
   */
  private horizon: Moment | undefined
  readonly memory: number

  constructor(
    private readonly config: TracksConfig,
    private readonly timeline: Timeline,
    private readonly duplicates: Duplicates,
    private readonly isReachable: (origin: PeerId) => boolean,
    /** Called just before a stream's state is set aside after a long silence, or is forgotten. */
    private readonly retiring: (track: KeptTrack) => void
  ) {
    this.memory = Math.max(STREAM_AGE, 2 * config.retention)
  }

  get size(): number {
    return this.tracks.size + this.dormant.size
  }

  get deadline(): number {
    return (this.tracks.oldest?.value.touchedAt ?? Number.POSITIVE_INFINITY) + this.memory
  }

  /**
   * The state of the stream `key`. Returns nothing if the stream is unknown, or if its state was set aside after a long
   * silence. `obtain` brings such a state back.
   */
  get(key: string): KeptTrack | undefined {
    return this.tracks.get(key)?.track
  }

  *values(): IterableIterator<KeptTrack> {
    for (const { track } of this.tracks.values()) yield track
  }

  /**
   * Returns the state of the stream `key`. The state is created if the stream is new, or restored if it was set aside
   * after a long silence.
   */
  obtain(key: string, name: () => StreamName, now: number): KeptTrack {
    const known = this.get(key)
    if (known !== undefined) return known
    const track =
      this.dormant.get(key) ??
      new Track(name(), this.duplicates.countersOf(key), this.timeline, this.horizon, this.config.retention)
    return this.admit(track, now)
  }

  /**
   * Call this when a publisher becomes reachable again. If its latest stream had been silent for long enough to count
   * as dead in the meantime, returns that stream's state, restored to active use. Otherwise returns nothing.
   */
  revive(origin: PeerId, now: number): KeptTrack | undefined {
    const track = this.latest.get(origin)
    if (track === undefined || now < track.activeAt + this.memory) return undefined
    return this.get(track.name.key) ?? this.admit(track, now)
  }

  /** Notes activity on a stream, which postpones the next check of whether the stream can be forgotten. */
  touch(track: KeptTrack, now: number): KeptTrack {
    const { key, origin } = track.name
    this.tracks.set(key, { track, touchedAt: now })
    if (track.activeAt >= (this.latest.get(origin)?.activeAt ?? track.activeAt)) this.latest.set(origin, track)
    return track
  }

  isAlive(track: KeptTrack, now: number): boolean {
    const { origin } = track.name
    return now < track.activeAt + this.memory || (this.latest.get(origin) === track && this.isReachable(origin))
  }

  expire(now: number): void {
    for (let old = this.tracks.oldest; old !== undefined && this.deadline <= now; old = this.tracks.oldest) {
      const { track } = old.value
      if (this.isAlive(track, now)) this.touch(track, now)
      else this.dormant.set(this.retire(track), track)
    }
    for (let old = this.dormant.oldest; old !== undefined && this.dormant.size > DORMANT; old = this.dormant.oldest) {
      this.erase(old.value)
    }
  }

  /**
   * Frees memory. Forgets all streams that were set aside after a long silence, and also each stream that has been
   * inactive since `before` and passes `isOver`. Returns how many streams were forgotten.
   */
  shed(before: number, isOver: (track: KeptTrack) => boolean): number {
    const { size } = this
    for (const { track, touchedAt } of this.tracks.values()) {
      if (touchedAt <= before && isOver(track)) this.dormant.set(this.retire(track), track)
    }
    for (const track of this.dormant.values()) this.erase(track)
    return size - this.size
  }

  /**
   * Discards the state of a long-silent stream. `horizon` is moved past the stream's last message, so that its old
   * messages are not mistaken for new ones if they arrive again.
   */
  private erase(track: KeptTrack): void {
    this.dormant.delete(track.name.key)
    this.forget(track)
    const at = track.activeAt + MARGIN
    if (at > (this.horizon?.at ?? Number.NEGATIVE_INFINITY)) this.horizon = this.timeline.moment(at)
  }

  private admit(track: KeptTrack, now: number): KeptTrack {
    this.dormant.delete(track.name.key)
    if (this.tracks.size >= this.config.maxStreams) this.makeRoom(now)
    return this.touch(track, now)
  }

  /**
   * Forgets one stream to stay within `maxStreams`. The cache that detects duplicates still knows which of the stream's
   * messages have arrived.
   */
  private makeRoom(now: number): void {
    for (let spared = 0, old = this.tracks.oldest; old !== undefined; spared++, old = this.tracks.oldest) {
      const { track } = old.value
      if (spared === SPARED || !track.shelf.lowest) {
        this.retire(track)
        this.forget(track)
        return
      }
      this.touch(track, now)
    }
  }

  private retire(track: KeptTrack): string {
    this.retiring(track)
    this.tracks.delete(track.name.key)
    return track.name.key
  }

  private forget(track: KeptTrack): void {
    if (this.latest.get(track.name.origin) === track) this.latest.delete(track.name.origin)
  }
}
