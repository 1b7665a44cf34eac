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

/** How often `sweep` is to run. */
export const SWEEP = 1000

export interface HostedRoom {
  readonly node: Node
  readonly scope: Scope.CloseableScope
  /** Set while the room is open on the upstream transport. */
  upstream: Scope.CloseableScope | undefined
  /** When a client was last linked here. */
  visitedAt: number
  /** When the room was last needed, here or on another relay. */
  neededAt: number
  /** When the other relays will have answered. A client that is let in earlier would get a partial roster. */
  warmAt: number
  isResting: boolean
}

export interface RoomsConfig {
  readonly maxRooms: number
  readonly maxStateBytes: number
  readonly retention: number
  /** How long the other relays take to answer once a room has opened on `upstream`. */
  readonly warmUp: number
  readonly upstream: TransportService
  /** Each room's scope is forked from this one. */
  readonly scope: Scope.Scope
  readonly now: () => number
  readonly start: (name: string) => Effect.Effect<Node, never, Scope.Scope>
}

/** The caller runs one `need` or `sweep` at a time. */
export class Rooms {
  private readonly rooms = new Map<string, HostedRoom>()

  constructor(private readonly config: RoomsConfig) {}

  get names(): Array<string> {
    return this.awake.map(([name]) => name)
  }

  get nodes(): Array<Node> {
    return this.awake.map(([, { node }]) => node)
  }

  /** The rooms that have a client on this relay, or had one just now. */
  get visited(): Array<string> {
    return [...this.rooms].filter(([, room]) => this.config.now() - room.visitedAt < NEED_LIFE).map(([name]) => name)
  }

  /** A link to the room has opened. Returns whether that is the room's first client for a while. */
  linked(name: string): boolean {
    const room = this.rooms.get(name)
    const now = this.config.now()
    if (room === undefined || now - room.visitedAt < SWEEP || !room.node.hasClient) return false
    room.neededAt = room.visitedAt = now
    return true
  }

  /** The room, made if need be, and open upstream. Nothing if all places are taken by rooms in use. */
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

  /** Lets go of the rooms that nobody needs, and then of the largest until the rest fit `maxStateBytes`. */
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

  /** Closes resting rooms, and then those with the most state, until the rest fit `maxStateBytes`. */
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
