import { Lru } from "../../base/Lru.js"
import { type Seen, STREAM_AGE } from "../Seen.js"
import { type StreamName, Track } from "./Track.js"

/** Far more than the time that a packet spends on links. Its age leaves that out, so an old packet seems younger. */
const MARGIN = 60_000
/** At `maxStreams` the longest silent track is forgotten. Up to this many with stored packets are passed over first. */
const SPARED = 16

export interface TracksConfig {
  /** When this node started, and from when on it wants messages, which is earlier if it asked for history. */
  readonly startedAt: number
  readonly since: number
  readonly retention: number
  readonly maxStreams: number
}

/** The tracks of other nodes' streams, bounded in number and in how long they may be silent. */
export class Tracks {
  private readonly tracks = new Lru<string, { readonly track: Track; readonly touchedAt: number }>()
  /** How long a silent track is kept. */
  private readonly memory: number

  constructor(
    private readonly config: TracksConfig,
    /** Called just before a track is forgotten. */
    private readonly forgetting: (track: Track) => void
  ) {
    this.memory = Math.max(STREAM_AGE, 2 * config.retention)
  }

  get size(): number {
    return this.tracks.size
  }

  get deadline(): number {
    return (this.tracks.oldest?.value.touchedAt ?? Number.POSITIVE_INFINITY) + this.memory
  }

  get(key: string): Track | undefined {
    return this.tracks.get(key)?.track
  }

  *values(): IterableIterator<Track> {
    for (const { track } of this.tracks.values()) yield track
  }

  obtain(key: string, name: () => StreamName, seen: Seen, now: number): Track {
    return this.touch(this.get(key) ?? this.create(name(), seen, now), now)
  }

  expire(now: number): void {
    while (this.deadline <= now) this.forgetOldest()
  }

  private create(name: StreamName, seen: Seen, now: number): Track {
    const { startedAt, since, retention, maxStreams } = this.config
    if (this.tracks.size >= maxStreams) {
      for (
        let i = 0, old = this.tracks.oldest;
        i < SPARED && old?.value.track.shelf.lowest;
        i++, old = this.tracks.oldest
      ) {
        this.touch(old.value.track, now)
      }
      this.forgetOldest()
    }
    // This node may have had a track of the stream and forgotten it. Messages from before `horizon` may then have been
    // delivered already, so the new track does not want them.
    const horizon = now - this.memory
    return new Track(name, seen.countersOf(name.key), horizon >= startedAt ? horizon + MARGIN : since, retention)
  }

  private touch(track: Track, now: number): Track {
    this.tracks.set(track.name.key, { track, touchedAt: now })
    return track
  }

  private forgetOldest(): void {
    const oldest = this.tracks.oldest?.value.track
    if (oldest === undefined) return
    this.forgetting(oldest)
    this.tracks.delete(oldest.name.key)
  }
}
