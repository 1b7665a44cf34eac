/**
 * Keeps a relay's rooms within `maxRooms` and `maxTotalStateBytes`.
 *
 * Every room counts with its state. A room with no client here counts with the fixed cost of its node and its links as
 * well; for the others `maxLinks` bounds that. To make space, the relay gives up what matters least:
 *
 * 1. resting rooms, which store no messages;
 * 2. what it remembers of visitors who have left, the longest silent first;
 * 3. idle rooms that may still store messages, the longest unused first;
 * 4. the stored messages and valid grants of visitors who have left;
 * 5. the room with the most state, whose clients redial.
 */
import * as Effect from "effect/Effect"
import { Lru } from "../base/Lru.js"
import type { HostedRoom } from "./HostedRoom.js"
import { countEviction, countForgotten } from "./Metrics.js"

/** The memory of a room's node with nothing in it, as measured on Node 20. */
const ROOM_BYTES = 40 * 1024
/** The memory of a room's dialler or subscription to the other relays, and that of each link to one. */
const LINK_BYTES = 32 * 1024
/** Visitors are forgotten in these steps, by the milliseconds for which they have been silent. */
const SILENCES = [3_600_000, 1_800_000, 900_000, 300_000, 120_000, 30_000, 1000]
/** Forgetting goes on until this part of the limit is used, so that it need not start again at once. */
const SLACK = 0.9
/** Milliseconds between searches for visitors while they free too little. Each one looks at every room. */
const SEARCH_PAUSE = 10_000
/** The least time between two warnings of one kind, in milliseconds. */
const WARN_EVERY = 10_000

type Queue = Lru<HostedRoom, true>

export interface SpaceConfig {
  readonly maxRooms: number
  readonly maxStateBytes: number
  readonly now: () => number
  /** Closes a room, and calls `Space.remove`. */
  readonly release: (room: HostedRoom, reason: string) => Effect.Effect<void>
}

export class Space {
  /** The rooms that nobody is in, each kind in the order in which they became so or were last needed. */
  private readonly resting: Queue = new Lru()
  private readonly unlinked: Queue = new Lru()
  private readonly linked: Queue = new Lru()
  private readonly entries = new Map<HostedRoom, { readonly bytes: number; readonly queue: Queue | undefined }>()
  private bytes = 0
  /** When visitors may next be searched for, short of cutting a client. */
  private searchAt = Number.NEGATIVE_INFINITY
  private readonly warnedAt = new Map<string, number>()

  constructor(private readonly config: SpaceConfig) {}

  /** Whether there is a room that nobody is in. If it is busy, it can make way a moment later. */
  get hasIdle(): boolean {
    return this.resting.size + this.unlinked.size + this.linked.size > 0
  }

  /** Measures a room and notes its state. `isNeeded` makes it the last of its kind to give way. */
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

  /** An idle room that can leave the other relays early, if more than `max` are linked to them. */
  surplus(max: number): HostedRoom | undefined {
    return this.linked.size > max ? this.firstFree(this.linked, (room) => !room.isAwaiting) : undefined
  }

  /** Tries to make space for one more room, and says whether there is. No client is cut for it. */
  makeRoom(): Effect.Effect<boolean> {
    return Effect.gen(this, function* () {
      const { maxRooms, maxStateBytes } = this.config
      const queues = [this.resting, this.unlinked, this.linked]
      yield* this.evict(queues, () => this.entries.size >= maxRooms, `maxRooms (${maxRooms})`)
      yield* this.shrink(maxStateBytes - ROOM_BYTES)
      return this.entries.size < maxRooms && this.bytes <= maxStateBytes - ROOM_BYTES
    })
  }

  /** Gets back within `maxTotalStateBytes`. Call it after updating every room. */
  trim(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { maxStateBytes, release } = this.config
      yield* this.shrink(maxStateBytes)
      // The idle rooms that are left are busy, and will make way soon. Nobody is cut for their fixed cost.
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

  /** Takes the first three steps, until the rooms fit in `max` bytes. */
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

  /** The oldest room that is neither attended nor busy. Those before it go to the back, so that none is tried often. */
  private firstFree(queue: Queue, test = (_: HostedRoom): boolean => true): HostedRoom | undefined {
    const now = this.config.now()
    for (let left = queue.size; left > 0 && queue.oldest !== undefined; left--) {
      const room = queue.oldest.key
      if (!room.isAttended(now) && !room.isBusy(now) && test(room)) return room
      queue.set(room, true)
    }
    return undefined
  }

  /** Forgets visitors until the rooms fit in `goal` bytes. */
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
