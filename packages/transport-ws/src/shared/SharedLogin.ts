/**
 * One login for all the rooms of a connection. A room gets the latest login that the app has given, unless it has had that
 * one already. So the app is asked once for all rooms, and once more for all when they redial or have to renew it.
 *
 * A login may list the rooms that its user may join. So if a room refuses one that was fetched before the room was
 * joined, the room is tried once more with a newer login. Rooms that are refused together share that login too.
 */

import type { LinkEnd } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Predicate from "effect/Predicate"
import type * as Redacted from "effect/Redacted"
import * as Runtime from "effect/Runtime"
import type * as Scope from "effect/Scope"

/** A login, or `undefined` for a guest. */
export type Login = string | Redacted.Redacted<string> | undefined

/** Gives a login, or `null` if the app has no session yet. */
export type LoginGetter =
  | Effect.Effect<Login | null, unknown>
  | (() => Login | null | PromiseLike<Login | null> | Effect.Effect<Login | null, unknown>)

/** A login that was fetched this many milliseconds ago may have expired, or may lack a room that the user has since been given. */
const FRESH = 10_000

interface Fetch {
  readonly fiber: Fiber.RuntimeFiber<Exit.Exit<Login | null, unknown>>
  readonly date: number
  /** How many links wait for the answer. */
  waiting: number
  /** The rooms that have refused this login or kicked its user. If the app joins one again, it needs a new login. */
  readonly refusedIn: Set<string>
}

interface Room {
  /** How many nodes are in the room. An app may join a room again while its previous node is still closing. */
  nodes: number
  /** The connection's login when the room was joined. The user may have been given the room since it was fetched. */
  earlier?: Fetch | undefined
  /** The login that the room was last given, and how many times. */
  given?: Fetch
  times: number
  /** How many of the room's links were given a login that may be out of date. Each of them gets a second try. */
  doubtful: number
}

/** Core words every refusal of a login with that word. A kick is not among them. */
export const isAboutLogin = ({ reason }: LinkEnd): boolean => /\blogin\b/.test(reason)

/** A login that this many rooms have refused is given to no further room. */
const MAX_REFUSALS = 1000

const isOld = ({ date }: Fetch): boolean => Math.abs(Date.now() - date) > FRESH

/** Whether the app has answered, but with an error or with no login. */
const cameToNothing = ({ fiber }: Fetch): boolean => {
  const outcome = fiber.unsafePoll()
  return outcome !== null && !Exit.exists(Exit.flatten(outcome), Boolean)
}

const call = (getter: LoginGetter): Effect.Effect<Login | null, unknown> =>
  Effect.suspend(() => {
    const answer = Effect.isEffect(getter) ? getter : getter()
    // The checks do not narrow these types, hence the casts.
    if (Effect.isEffect(answer)) return answer as Effect.Effect<Login | null, unknown>
    if (!Predicate.isPromiseLike(answer)) return Effect.succeed(answer as Login | null)
    return Effect.tryPromise({ try: () => answer as PromiseLike<Login | null>, catch: (error) => error })
  })

export class SharedLogin {
  private latest: Fetch | undefined
  /** The rooms that are joined at present. */
  private readonly rooms = new Map<string, Room>()

  /** A room asks once for each of the connection's `relays`. */
  constructor(
    private readonly getter: LoginGetter,
    private readonly relays: number
  ) {}

  readonly next = ({ room }: { readonly room: string }): Effect.Effect<Login | null, unknown> =>
    Effect.acquireUseRelease(
      Effect.map(Effect.runtime(), (runtime) => this.fetchFor(room, runtime)),
      ({ fiber }) => Effect.flatten(Fiber.join(fiber)),
      (fetch) => {
        if (--fetch.waiting > 0 || fetch.fiber.unsafePoll() !== null) return Effect.void
        // Every link has given up on it, so the next one does not wait for it in turn.
        if (this.latest === fetch) this.latest = undefined
        return Fiber.interruptFork(fetch.fiber)
      }
    )

  /**
   * Decides what follows the end of a room's link. A refusal of a login that may be out of date is made temporary, so
   * that the room is tried again with a new one. `wasOpen` says whether the relay had let the room in.
   */
  review<End extends LinkEnd>(name: string, end: End, wasOpen: boolean): End {
    const room = this.rooms.get(name)
    if (room === undefined || !(end.permanent || wasOpen)) return end
    if (room.doubtful > 0) {
      room.doubtful--
      // A kick ends an open room for good. But a join that is refused for an earlier kick may get in with a new login.
      if (isAboutLogin(end) || !wasOpen) return { ...end, permanent: false }
    }
    const { latest } = this
    if (end.permanent && latest !== undefined && room.given === latest) {
      if (latest.refusedIn.add(name).size >= MAX_REFUSALS) this.latest = undefined
    }
    return end
  }

  /** Counts a room as joined until the scope closes. Call it before the room dials. */
  enter(name: string): Effect.Effect<void, never, Scope.Scope> {
    const enter = (): void => {
      // The user may have signed in since the app last had no login.
      if (this.latest !== undefined && cameToNothing(this.latest)) this.latest = undefined
      const room = this.rooms.get(name) ?? { nodes: 0, times: 0, doubtful: 0 }
      room.nodes++
      room.earlier = this.latest
      room.times = 0
      this.rooms.set(name, room)
    }
    const leave = (): void => {
      const room = this.rooms.get(name)
      if (room !== undefined && --room.nodes === 0) this.rooms.delete(name)
      // The login goes with the last room, since the next room may be another user's.
      if (this.rooms.size === 0) this.latest = undefined
    }
    return Effect.acquireRelease(Effect.sync(enter), () => Effect.sync(leave))
  }

  private fetchFor(name: string, runtime: Runtime.Runtime<never>): Fetch {
    const room = this.rooms.get(name)
    let fetch = this.latest?.refusedIn.has(name) ? undefined : this.latest
    let times = room !== undefined && room.given === fetch ? room.times : 0
    if (fetch === undefined || times >= this.relays || (isOld(fetch) && (times > 0 || cameToNothing(fetch)))) {
      // It has a fiber of its own, because the room that asked first may leave before the answer comes.
      const fiber = Runtime.runFork(runtime)(Effect.exit(Effect.interruptible(call(this.getter))))
      fetch = this.latest = { fiber, date: Date.now(), waiting: 0, refusedIn: new Set() }
      times = 0
    }
    fetch.waiting++
    if (room === undefined) return fetch
    room.given = fetch
    room.times = times + 1
    if (fetch === room.earlier || isOld(fetch)) room.doubtful = Math.min(this.relays, room.doubtful + 1)
    return fetch
  }
}
