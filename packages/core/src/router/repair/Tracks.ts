/**
 * The tracks of other nodes' streams, and how they are forgotten.
 *
 * A stream is dead once its origin is out of reach and its last message is older than `memory`. Only packets and their
 * ages count, so talk about a dead stream cannot keep it alive. A dead stream is not spoken of. Its track stays while
 * there are few, so that a sender that comes back finds its place. A relay that is short of memory forgets tracks sooner:
 * see `Visitors.ts`.
 */
import { Lru } from "../../base/Lru.js"
import type { PeerId } from "../../wire/Bytes.js"
import type { Duplicates } from "../seen/Duplicates.js"
import { STREAM_AGE } from "../seen/Seen.js"
import type { Moment, Timeline } from "../time/Timeline.js"
import type { KeptTrack } from "./Kept.js"
import { type StreamName, Track } from "./Track.js"

/**
 * Milliseconds added to the time of a forgotten stream's last message. A packet's age leaves out its time on links, so
 * it can seem younger than it is; this is far more than that error.
 */
const MARGIN = 60_000
/**
 * At `maxStreams` the longest silent stream is forgotten. Up to this many that have stored packets are skipped first.
 */
const SPARED = 16
/**
 * For how many dead streams (long silent, with the publisher gone) the state is kept, in case the publisher returns.
 */
const DORMANT = 256

export interface TracksConfig {
  readonly retention: number
  readonly maxStreams: number
}

export class Tracks {
  /**
   * The state of each stream, by key, with the time at which it was made, got a packet, or was found to be still alive.
   */
  private readonly tracks = new Lru<string, { readonly track: KeptTrack; readonly touchedAt: number }>()
  private readonly dormant = new Lru<string, KeptTrack>()
  /** The stream of each origin that was last active. An origin's earlier runs are dead, even while it is online. */
  private readonly latest = new Map<PeerId, KeptTrack>()
  /** This node has forgotten streams whose last message was published up to this moment. */
  private horizon: Moment | undefined
  readonly memory: number

  constructor(
    private readonly config: TracksConfig,
    private readonly timeline: Timeline,
    private readonly duplicates: Duplicates,
    private readonly isReachable: (origin: PeerId) => boolean,
    /** Called just before a track goes dormant or is forgotten. */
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

  /** The state of the stream `key`. Streams that were set aside as dead are left out, here and in `values`. */
  get(key: string): KeptTrack | undefined {
    return this.tracks.get(key)?.track
  }

  *values(): IterableIterator<KeptTrack> {
    for (const { track } of this.tracks.values()) yield track
  }

  /** The state of the stream `key`. It is created if the stream is new, or restored if it was set aside as dead. */
  obtain(key: string, name: () => StreamName, now: number): KeptTrack {
    const known = this.get(key)
    if (known !== undefined) return known
    const track =
      this.dormant.get(key) ??
      new Track(name(), this.duplicates.countersOf(key), this.timeline, this.horizon, this.config.retention)
    return this.admit(track, now)
  }

  /**
   * Call this when a publisher is reachable again. Returns its latest stream, restored if need be, if that has been
   * silent for so long that it counted as dead while the publisher was away.
   */
  revive(origin: PeerId, now: number): KeptTrack | undefined {
    const track = this.latest.get(origin)
    if (track === undefined || now < track.activeAt + this.memory) return undefined
    return this.get(track.name.key) ?? this.admit(track, now)
  }

  /** Notes activity on a stream, which puts off the check of whether it is dead. */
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

  /** Forgets the dead streams, and those untouched since `before` for which `isOver` holds. Returns how many. */
  shed(before: number, isOver: (track: KeptTrack) => boolean): number {
    const { size } = this
    for (const { track, touchedAt } of this.tracks.values()) {
      if (touchedAt <= before && isOver(track)) this.dormant.set(this.retire(track), track)
    }
    for (const track of this.dormant.values()) this.erase(track)
    return size - this.size
  }

  /** Forgets a dormant track for good. `horizon` then keeps its messages from being taken for new ones. */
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

  /** Forgets one stream to stay within `maxStreams`. The seen cache still knows which of its messages have arrived. */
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
