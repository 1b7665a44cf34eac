/**
 * Keeps a relay's rooms within `maxRooms` and `maxTotalStateBytes`.
 *
 * Each room's presence, login and duplicate-detection state counts towards the memory limit. For a room with no client
 * on this relay, the fixed overhead of its node and links counts too. For rooms with clients, `maxLinks` already bounds
 * that overhead. To make space, the relay drops these things, least important first:
 *
 * 1. resting rooms, which are empty and no longer store messages;
 * 2. what it remembers of clients that have left, starting with the client that has been silent longest;
 * 3. idle rooms that may still store messages, starting with the room that has been unused longest;
 * 4. the stored messages and still-valid logins of clients that have left;
 * 5. the room with the most state, whose clients then reconnect.
 */
import * as Effect from "effect/Effect"
import { Lru } from "../base/Lru.js"
import type { HostedRoom } from "./HostedRoom.js"
import { countEviction, countForgotten } from "./Metrics.js"

/** The bytes of memory that an empty room takes, as measured on Node.js 20. */
const ROOM_BYTES = 40 * 1024
/**
 * The bytes of memory that one link to another relay takes. A room's dialler or broker subscription, which makes those
 * links, is counted as one more link.
 */
const LINK_BYTES = 32 * 1024
/**
 * To free memory, a relay forgets clients that have left. It tries these thresholds in order, each time forgetting the
 * clients that have been silent for at least that many milliseconds.
 */
const SILENCES = [3_600_000, 1_800_000, 900_000, 300_000, 120_000, 30_000, 1000]
/**
 * When a relay forgets departed clients to free memory, it continues until usage is down to this fraction of the limit,
 * so that it need not start again at once.
 */
const SLACK = 0.9
/**
 * A relay frees memory by searching for clients that have left and forgetting them. Such a search is slow, because it
 * visits every room. So after a search that frees too little, the relay waits this many milliseconds before the next.
 */
const SEARCH_PAUSE = 10_000
/** The least time between two warnings of one kind, in milliseconds. */
const WARN_EVERY = 10_000

type Queue = Lru<HostedRoom, true>

export interface SpaceConfig {
  readonly maxRooms: number
  readonly maxStateBytes: number
  readonly now: () => number
  /** Closes a room. It must also call `Space.remove`, so that the room no longer counts against the limits. */
  readonly release: (room: HostedRoom, reason: string) => Effect.Effect<void>
}

export class Space {
  /**
   * The empty rooms, in three eviction queues:
   *
   * - `resting`: rooms that no longer store messages.
   * - `unlinked`: rooms that may still store messages, but are not open to the other relays.
   * - `linked`: rooms that may still store messages, and are open to the other relays.
   *
   * A room starts at the back of its queue, and goes to the back again whenever this relay or another asks for it.
   */
  private readonly resting: Queue = new Lru()
  private readonly unlinked: Queue = new Lru()
  private readonly linked: Queue = new Lru()
  private readonly entries = new Map<HostedRoom, { readonly bytes: number; readonly queue: Queue | undefined }>()
  private bytes = 0
  /**
   * The earliest time at which the relay may next free memory by forgetting clients that have left. The relay does not
   * wait for this time if its only alternative is to disconnect clients.
   */
  private searchAt = Number.NEGATIVE_INFINITY
  private readonly warnedAt = new Map<string, number>()

  constructor(private readonly config: SpaceConfig) {}

  /**
   * Whether any room has no clients. This includes an empty room that is still finishing some work, because it can be
   * evicted a moment later.
   */
  get hasIdle(): boolean {
    return this.resting.size + this.unlinked.size + this.linked.size > 0
  }

  /**
   * Measures a room's memory again. If the room is empty, also puts it in the eviction queue that matches its state.
   * If `isNeeded` is true, the room moves to the back of that queue, so that it is evicted last.
   */
  update(room: HostedRoom, isNeeded = false): void {
    const old = this.entries.get(room)
    const { stateBytes, links, handshakes } = room.node.usage
    const fixed = ROOM_BYTES + LINK_BYTES * (links + handshakes + Number(room.hasAttached))
    const bytes = stateBytes + (room.node.hasClient ? 0 : fixed)
    const idle = room.isResting ? this.resting : room.upstream ? this.linked : this.unlinked
    const queue = room.isAttended(this.config.now()) ? undefined : idle
    if (queue !== old?.queue) old?.queue?.delete(room)
    if (queue !== old?.queue || isNeeded) queue?.set(room, true)
    this.bytes += bytes - (old?.bytes ?? 0)
    this.entries.set(room, { bytes, queue })
  }

  remove(room: HostedRoom): void {
    const old = this.entries.get(room)
    old?.queue?.delete(room)
    this.bytes -= old?.bytes ?? 0
    this.entries.delete(room)
  }

  /**
   * If more than `max` empty rooms are still linked to the other relays, returns one that can be disconnected early.
   */
  surplus(max: number): HostedRoom | undefined {
    return this.linked.size > max ? this.firstFree(this.linked, (room) => !room.isAwaiting) : undefined
  }

  /** Tries to make space for one more room, without disconnecting any client. Returns whether there is enough space. */
  makeRoom(): Effect.Effect<boolean> {
    return Effect.gen(this, function* () {
      const { maxRooms, maxStateBytes } = this.config
      const queues = [this.resting, this.unlinked, this.linked]
      yield* this.evict(queues, () => this.entries.size >= maxRooms, `maxRooms (${maxRooms})`)
      yield* this.shrink(maxStateBytes - ROOM_BYTES)
      return this.entries.size < maxRooms && this.bytes <= maxStateBytes - ROOM_BYTES
    })
  }

  /**
   * Frees memory until the rooms fit in `maxTotalStateBytes`. Call `update` for every room first, so that the sizes are
   * current.
   */
  trim(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { maxStateBytes, release } = this.config
      yield* this.shrink(maxStateBytes)
      // `excess` is the number of bytes by which the rooms' state exceeds the limit. It leaves out the fixed overhead
      // of empty rooms, because we should not disconnect clients to make up for that overhead. Any empty room that
      // `shrink` has not closed is only finishing some work, and can be evicted soon.
      const excess = (): number =>
        [...this.entries.keys()].reduce((sum, { node }) => sum + node.usage.stateBytes, -maxStateBytes)
      if (this.bytes <= maxStateBytes || excess() <= 0) return
      for (const lastResort of [false, true]) {
        if (excess() > 0) yield* this.forget(lastResort, this.bytes - excess() - maxStateBytes * (1 - SLACK))
      }
      let over = excess()
      const sized = [...this.entries.keys()].map((room) => ({ room, bytes: room.node.usage.stateBytes }))
      for (const { room, bytes } of sized.sort((a, b) => b.bytes - a.bytes)) {
        if (over <= 0) return
        over -= bytes
        const reason = `the relay is at ${this.limit}, and this room took the most`
        yield* Effect.annotateLogs(Effect.logWarning(reason), { room: encodeURIComponent(room.name) })
        yield* release(room, reason)
      }
    })
  }

  private get limit(): string {
    return `maxTotalStateBytes (${this.config.maxStateBytes})`
  }

  /**
   * Frees memory without disconnecting any client, until the rooms fit in `max` bytes. It first closes the resting
   * rooms, which are empty and store no messages. Then it forgets clients that have left, and last it closes the other
   * empty rooms.
   */
  private shrink(max: number): Effect.Effect<void> {
    const isOver = (): boolean => this.bytes > max
    if (!isOver()) return Effect.void
    return Effect.gen(this, function* () {
      yield* this.evict([this.resting], isOver, this.limit)
      if (isOver() && this.config.now() >= this.searchAt) {
        yield* this.forget(false, max * SLACK)
        this.searchAt = isOver() ? this.config.now() + SEARCH_PAUSE : 0
      }
      yield* this.evict([this.unlinked, this.linked], isOver, this.limit)
    })
  }

  private evict(queues: ReadonlyArray<Queue>, isOver: () => boolean, limit: string): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      for (const queue of queues) {
        for (let room = isOver() && this.firstFree(queue); room; room = isOver() && this.firstFree(queue)) {
          if (room.node.usage.storeBytes > 0) {
            const warning = `The relay is at ${limit}, so it closes idle rooms that still store messages. A client that comes back to one cannot fetch them here. floodmesh_evicted_rooms_total counts such rooms.`
            yield* countEviction
            yield* Effect.annotateLogs(this.warn(warning), { room: encodeURIComponent(room.name) })
          }
          yield* this.config.release(room, `the relay is at ${limit}, and this room was idle`)
        }
      }
    })
  }

  /**
   * Returns the first room in the queue that has no clients, has no work in progress and passes `test`. Skipped rooms
   * move to the back of the queue, so that later calls do not keep checking them.
   */
  private firstFree(queue: Queue, test = (_: HostedRoom): boolean => true): HostedRoom | undefined {
    const now = this.config.now()
    for (let left = queue.size; left > 0 && queue.oldest !== undefined; left--) {
      const room = queue.oldest.key
      if (!room.isAttended(now) && !room.isBusy(now) && test(room)) return room
      queue.set(room, true)
    }
    return undefined
  }

  /**
   * Forgets clients that have left, until the rooms fit in `goal` bytes. With `lastResort`, it also drops their stored
   * messages and their logins that are still valid.
   */
  private forget(lastResort: boolean, goal: number): Effect.Effect<void> {
    let streams = 0
    for (const silentFor of SILENCES) {
      const which = { silentFor, lastResort }
      for (const room of this.entries.keys()) {
        if (this.bytes <= goal) break
        const before = room.node.usage.stateBytes
        streams += room.node.forgetVisitors(which)
        if (room.node.usage.stateBytes !== before) this.update(room)
      }
    }
    if (streams === 0) return Effect.void
    const what = lastResort ? "clients that have left, with their stored messages" : "clients that have left"
    const warning = `The relay is at ${this.limit}, so it forgets ${what}. A member who is away now may not be told that it has missed their messages. floodmesh_forgotten_streams_total counts them.`
    return Effect.zipRight(countForgotten(streams), this.warn(warning))
  }

  private warn(warning: string): Effect.Effect<void> {
    const now = this.config.now()
    if (now - (this.warnedAt.get(warning) ?? Number.NEGATIVE_INFINITY) < WARN_EVERY) return Effect.void
    this.warnedAt.set(warning, now)
    return Effect.logWarning(warning)
  }
}
