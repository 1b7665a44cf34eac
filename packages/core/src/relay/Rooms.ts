/**
 * The rooms of a relay: an ordinary node for each, made when it is first needed.
 *
 * A room is needed while it has a client on this relay or on a directly linked relay, while an operator's call such as
 * `publish` uses it, and while another relay is fetching packets from it. A needed room is open on `upstream`, the
 * transport that leads to the other relays.
 *
 * A room that is no longer needed leaves `upstream`, but keeps its stored messages for the `retention` period, in case
 * a client comes back. After that the room is "resting": it stores no messages and is left out of `Relay.rooms`. For an
 * hour, a resting room can still tell a returning client which messages the client has missed. `Space.ts` closes rooms
 * sooner if the relay is full.
 */
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import type { LinkHost, TransportService } from "../link/Transport.js"
import type { Node } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import { HostedRoom, LINK_PATIENCE } from "./HostedRoom.js"
import { NEED_LIFE } from "./Needs.js"
import { Space } from "./Space.js"

/** How often, in milliseconds, the relay must call `Rooms.sweep`. */
export const SWEEP = 1000
/**
 * The most empty rooms that stay linked to the other relays. They are limited because a room's links take more memory
 * than the room itself.
 */
const MAX_LINGERING = 256
/**
 * The most Effect scopes that may be closing in the background at once. Each may have to wait for its sockets to close.
 */
const MAX_CLOSING = 256

/**
 * Runs an effect that creates or closes rooms. A lock lets only one such effect run at a time, and the effect cannot be
 * interrupted.
 */
export type Locked = <A, E>(effect: Effect.Effect<A, E>) => Effect.Effect<A, E>

export interface RoomsConfig {
  readonly maxRooms: number
  readonly maxStateBytes: number
  readonly retention: number
  /**
   * The minimum time, in milliseconds, that we wait for the other relays to tell us who is in a room. The wait starts
   * when we begin to link the room to them. The value is 0 if we know which relays will answer, because we then wait
   * for their answers instead of for a fixed time.
   */
  readonly warmUp: number
  readonly upstream: TransportService
  /** The parent scope, from which each room's own scope is forked. */
  readonly scope: Scope.Scope
  readonly now: () => number
  readonly start: (name: string) => Effect.Effect<Node, never, Scope.Scope>
  /** The other relays that can be reached. */
  readonly relays: Effect.Effect<ReadonlyArray<PeerId>>
  /**
   * Called when this relay is using a room, and may need to ask the other relays for their messages and presence data
   * for that room.
   */
  readonly opened: (name: string) => void
  /** Whether we are still waiting for a relay that we know of to tell us who is in a room. */
  readonly lacksRoster: (room: HostedRoom) => boolean
  /** Whether a user was kicked from the room so recently that other relays may still need to be told. */
  readonly hasFreshKick: (name: string) => boolean
}

/**
 * The rooms that a relay holds. The caller must run every effect that these methods return under the same lock, so that
 * rooms are created and closed one at a time.
 */
export class Rooms {
  private readonly rooms = new Map<string, HostedRoom>()
  private readonly space: Space
  private readonly closing = Effect.unsafeMakeSemaphore(MAX_CLOSING)

  constructor(private readonly config: RoomsConfig) {
    this.space = new Space({ ...config, release: (room, reason) => this.release(room, reason) })
  }

  get all(): Array<HostedRoom> {
    return [...this.rooms.values()]
  }

  get names(): Array<string> {
    return this.awake.map(({ name }) => name)
  }

  get nodes(): Array<Node> {
    return this.awake.map(({ node }) => node)
  }

  /** The names of the rooms that have a client on this relay, or had one in the last few seconds. */
  get visited(): Array<string> {
    return this.all.filter(({ visitedAt }) => this.config.now() - visitedAt < NEED_LIFE).map(({ name }) => name)
  }

  get(name: string): HostedRoom | undefined {
    return this.rooms.get(name)
  }

  /**
   * Whether the room is open to the other relays because this relay itself has recently used it. It is false if the
   * room is open only because another relay asked for it.
   */
  isInUse(room: HostedRoom): boolean {
    return room.upstream !== undefined && this.config.now() - room.usedAt < NEED_LIFE
  }

  /**
   * Call this when a link to the room opens. Returns true if the room has just gained a client: it has one now, and
   * none was seen in the last second. The caller should then tell the other relays.
   */
  linked(name: string): boolean {
    const room = this.rooms.get(name)
    const now = this.config.now()
    if (room === undefined || now - room.visitedAt < SWEEP || !room.node.hasClient) return false
    room.neededAt = room.usedAt = room.visitedAt = now
    this.space.update(room)
    return true
  }

  /**
   * Whether the caller must wait before it opens this room. That is so if the room is new, the relay is full, and the
   * empty rooms that could be closed to make space are still finishing some work.
   */
  mustWait(name: string): Effect.Effect<boolean> {
    if (this.rooms.has(name)) return Effect.succeed(false)
    return Effect.map(this.space.makeRoom(), (fits) => !fits && this.space.hasIdle)
  }

  /**
   * Marks a room as needed, creates it if necessary, and links it to the other relays. Returns `undefined` if the relay
   * is at `maxRooms` and every room is in use. `isOurs` is true if this relay needs the room itself, and false if the
   * room is opened for another relay's sake.
   */
  need(name: string, isOurs = false): Effect.Effect<HostedRoom | undefined> {
    return Effect.gen(this, function* () {
      const { now, warmUp, upstream } = this.config
      const room = this.rooms.get(name) ?? (yield* this.create(name))
      if (room === undefined) return undefined
      room.neededAt = now()
      room.isResting = false
      if (isOurs && room.hasAttached && !this.isInUse(room)) this.config.opened(name)
      if (isOurs) room.usedAt = now()
      if (room.upstream === undefined) {
        const surplus = this.space.surplus(MAX_LINGERING)
        if (surplus !== undefined) yield* this.leave(surplus)
        room.warmAt = now() + warmUp
        if (warmUp > 0) room.dialledAt = now()
        room.upstream = yield* Scope.fork(room.scope, ExecutionStrategy.sequential)
        yield* Scope.extend(upstream.open(this.hostOf(room)), room.upstream)
      }
      this.space.update(room, true)
      return room
    })
  }

  /**
   * Opens a room for an incoming link or for an operator's call such as `publish`, and keeps the room open until the
   * caller calls `letGo`. Returns `undefined` if the relay has no space for the room.
   */
  hold(name: string): Effect.Effect<HostedRoom | undefined> {
    return Effect.map(this.need(name, true), (room) => {
      if (room !== undefined) room.holds++
      return room
    })
  }

  letGo(room: HostedRoom): void {
    room.holds--
    if (this.rooms.get(room.name) === room) this.space.update(room)
  }

  /** Closes a room's links to the other relays. The room keeps its stored messages. */
  leave(room: HostedRoom): Effect.Effect<void> {
    const { upstream } = room
    if (upstream === undefined || this.rooms.get(room.name) !== room) return Effect.void
    room.upstream = undefined
    room.hasAttached = false
    this.space.update(room)
    return this.close(upstream)
  }

  /**
   * The periodic clean-up. It disconnects unused rooms from the other relays, and closes those that have long been
   * unused. Then it frees memory until the remaining rooms fit in `maxStateBytes`.
   */
  sweep(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { now, retention, opened, hasFreshKick } = this.config
      const relays = yield* this.config.relays
      for (const room of this.all) {
        const { name, node } = room
        if (room.review(now(), relays) && this.isInUse(room)) opened(name)
        const unused = now() - room.neededAt
        if (unused >= NEED_LIFE) {
          if (room.upstream !== undefined) yield* this.leave(room)
          room.isResting ||= node.usage.storeBytes === 0 || unused >= retention
        }
        this.space.update(room)
        if (room.isResting && unused >= node.memory && !hasFreshKick(name) && !room.isBusy(now())) {
          yield* this.release(room, "nobody is in the room")
        }
      }
      yield* this.space.trim()
    })
  }

  private get awake(): Array<HostedRoom> {
    return this.all.filter(({ isResting }) => !isResting)
  }

  /**
   * Makes the object through which the relay-to-relay transport attaches links to a room. Each time a link is attached,
   * we tell the other relays that we are using the room. We do not tell them sooner, because without a link we would
   * miss their answers.
   */
  private hostOf(room: HostedRoom): LinkHost {
    const { links } = room.node
    const attach: LinkHost["attach"] = (link) => {
      room.hasAttached = room.upstream !== undefined
      room.connected(this.config.now())
      if (this.isInUse(room)) this.config.opened(room.name)
      return links.attach(link)
    }
    const dialFailed: LinkHost["dialFailed"] = (address, end) => {
      room.dialledAt = undefined
      links.dialFailed(address, end)
    }
    return { ...links, attach, dialFailed }
  }

  private create(name: string): Effect.Effect<HostedRoom | undefined> {
    return Effect.gen(this, function* () {
      yield* this.space.makeRoom()
      if (this.rooms.size >= this.config.maxRooms) return undefined
      const scope = yield* Scope.fork(this.config.scope, ExecutionStrategy.sequential)
      const room = new HostedRoom(name, yield* Scope.extend(this.config.start(name), scope), scope)
      const { now, lacksRoster } = this.config
      room.node.directory.holdRostersWhile(
        () => now() < room.warmAt + LINK_PATIENCE && (room.mayHearMore(now()) || lacksRoster(room))
      )
      this.rooms.set(name, room)
      return room
    })
  }

  private release(room: HostedRoom, reason: string): Effect.Effect<void> {
    this.rooms.delete(room.name)
    this.space.remove(room)
    room.node.closeLinks({ reason })
    return this.close(room.scope)
  }

  /**
   * Closes a room's scope, or the scope of its links. This runs in the background, so that other rooms need not wait
   * while the scope's sockets close.
   */
  private close(scope: Scope.CloseableScope): Effect.Effect<void> {
    const closed = Effect.uninterruptible(Effect.zipRight(Scope.close(scope, Exit.void), this.closing.release(1)))
    return Effect.zipRight(this.closing.take(1), Effect.asVoid(Effect.forkIn(closed, this.config.scope)))
  }
}
