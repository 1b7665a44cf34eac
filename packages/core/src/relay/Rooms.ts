/**
 * The rooms of a relay: an ordinary node for each, made when it is first needed.
 *
 * A room is needed while a client is linked to it, here or on any peered relay. A needed room is open on `upstream`,
 * the transport that leads to the other relays. One that is no longer needed leaves `upstream` but keeps its store for
 * `retention`, in case a client comes back. After that it rests: it holds nothing and is not listed, but for an hour it
 * can still tell such a client what it has missed.
 */
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import type { TransportService } from "../link/Transport.js"
import type { Node } from "../node/Node.js"
import { NEED_LIFE } from "./Needs.js"

/** How often, in milliseconds, the relay must call `Rooms.sweep`. */
export const SWEEP = 1000

export interface HostedRoom {
  readonly node: Node
  readonly scope: Scope.CloseableScope
  /** The scope of the room's links to the other relays. It is set only while the room is needed. */
  upstream: Scope.CloseableScope | undefined
  /** The last time at which the room had a client on this relay. */
  visitedAt: number
  /** When the room was last needed, here or on another relay. */
  neededAt: number
  /**
   * The time by which the other relays should have sent us the room's presence. New clients wait until then, or they
   * would get an incomplete list of who is online.
   */
  warmAt: number
  isResting: boolean
}

export interface RoomsConfig {
  readonly maxRooms: number
  readonly maxStateBytes: number
  readonly retention: number
  /** Milliseconds to allow the other relays to send a room's presence, after the room is opened on `upstream`. */
  readonly warmUp: number
  readonly upstream: TransportService
  /** Each room's scope is forked from this one. */
  readonly scope: Scope.Scope
  readonly now: () => number
  readonly start: (name: string) => Effect.Effect<Node, never, Scope.Scope>
}

/** The rooms that a relay holds. The caller must not run two calls of `need` or `sweep` at the same time. */
export class Rooms {
  private readonly rooms = new Map<string, HostedRoom>()

  constructor(private readonly config: RoomsConfig) {}

  get names(): Array<string> {
    return this.awake.map(([name]) => name)
  }

  get nodes(): Array<Node> {
    return this.awake.map(([, { node }]) => node)
  }

  /** The names of the rooms that have a client on this relay, or had one in the last few seconds. */
  get visited(): Array<string> {
    return [...this.rooms].filter(([, room]) => this.config.now() - room.visitedAt < NEED_LIFE).map(([name]) => name)
  }

  /**
   * Call this when a link to the room opens. Returns true if the room has a client now and had none recorded in the
   * last second, in which case the other relays should be told.
   */
  linked(name: string): boolean {
    const room = this.rooms.get(name)
    const now = this.config.now()
    if (room === undefined || now - room.visitedAt < SWEEP || !room.node.hasClient) return false
    room.neededAt = room.visitedAt = now
    return true
  }

  /**
   * Marks a room as needed, creates it if necessary, and links it to the other relays. Returns `undefined` if the relay
   * is at `maxRooms` and every room is in use.
   */
  need(name: string): Effect.Effect<HostedRoom | undefined> {
    return Effect.gen(this, function* () {
      const { now, warmUp, upstream } = this.config
      const room = this.rooms.get(name) ?? (yield* this.create(name))
      if (room === undefined) return undefined
      room.neededAt = now()
      room.isResting = false
      if (room.upstream === undefined) {
        room.warmAt = now() + warmUp
        room.upstream = yield* Scope.fork(room.scope, ExecutionStrategy.sequential)
        yield* Scope.extend(upstream.open(room.node.links), room.upstream)
      }
      return room
    })
  }

  /**
   * Winds down the rooms that nobody needs. Then, if the rooms together exceed `maxStateBytes`, it closes rooms until
   * the rest fit.
   */
  sweep(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { now, retention } = this.config
      for (const [name, room] of [...this.rooms]) {
        if (room.node.hasClient) room.neededAt = room.visitedAt = now()
        const unused = now() - room.neededAt
        if (unused < NEED_LIFE) continue
        if (room.upstream !== undefined) yield* Scope.close(room.upstream, Exit.void)
        room.upstream = undefined
        room.isResting ||= room.node.usage.storeBytes === 0 || unused >= retention
        if (room.isResting && unused >= room.node.memory) yield* this.release(name, room)
      }
      yield* this.shed()
    })
  }

  private get awake(): Array<[string, HostedRoom]> {
    return [...this.rooms].filter(([, { isResting }]) => !isResting)
  }

  private create(name: string): Effect.Effect<HostedRoom | undefined> {
    return Effect.gen(this, function* () {
      if (this.rooms.size >= this.config.maxRooms) {
        const unused = [...this.rooms].filter(([, { upstream }]) => !upstream)
        const [oldest] = unused.sort(([, a], [, b]) => a.neededAt - b.neededAt)
        if (oldest === undefined) return undefined
        yield* this.release(...oldest)
      }
      const scope = yield* Scope.fork(this.config.scope, ExecutionStrategy.sequential)
      const node = yield* Scope.extend(this.config.start(name), scope)
      const times = { visitedAt: Number.NEGATIVE_INFINITY, neededAt: 0, warmAt: 0 }
      const room = { node, scope, upstream: undefined, isResting: false, ...times }
      this.rooms.set(name, room)
      return room
    })
  }

  /**
   * Closes rooms until the rest fit in `maxStateBytes`: first those that are unused and resting, and then those with
   * the most state.
   */
  private shed(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { maxStateBytes } = this.config
      const sized = [...this.rooms].map(([name, room]) => ({ name, room, bytes: room.node.usage.stateBytes }))
      let total = sized.reduce((sum, { bytes }) => sum + bytes, 0)
      if (total <= maxStateBytes) return
      sized.sort((a, b) => Number(b.room.isResting) - Number(a.room.isResting) || b.bytes - a.bytes)
      for (const { name, room, bytes } of sized) {
        if (total <= maxStateBytes) return
        total -= bytes
        const reason = `the relay is at maxTotalStateBytes (${maxStateBytes}), and this room took the most`
        room.node.closeLinks({ reason })
        if (!room.isResting) yield* Effect.annotateLogs(Effect.logWarning(reason), { room: encodeURIComponent(name) })
        yield* this.release(name, room)
      }
    })
  }

  private release(name: string, room: HostedRoom): Effect.Effect<void> {
    this.rooms.delete(name)
    return Scope.close(room.scope, Exit.void)
  }
}
