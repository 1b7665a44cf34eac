/**
 * A relay: an ordinary node per room, made when a link asks for that room. It knows no transport of its own.
 *
 * A room is needed while a client is linked to it, here or on any peered relay. A needed room is open on `upstream`.
 * One that is no longer needed leaves `upstream` but keeps its store for `retention`, in case a client comes back.
 */
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import type * as Redacted from "effect/Redacted"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { InvalidOption } from "../base/Errors.js"
import { DEFAULT_ROOM } from "../broadcast/Broadcast.js"
import { turnAway } from "../broadcast/Links.js"
import { type Node, startNode } from "../broadcast/Node.js"
import { checkCount, checkRoom, checkSecret, type LinkOptions, resolve } from "../broadcast/Options.js"
import { keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { roomKeyOf, sharedKeys } from "../crypto/Secret.js"
import { agreementKey } from "../crypto/X25519.js"
import { RELAY_ROOM, settled } from "../link/Handshake.js"
import type { Link, LinkEnd, LinkListener, TransportService } from "../link/Transport.js"
import type { BroadcastEvent } from "../router/Events.js"
import { StorePool } from "../router/Store.js"
import { type PeerId, toPeerId } from "../wire/Bytes.js"
import { countEvent, makeMeter, prometheus } from "./Metrics.js"
import { NEED_LIFE, Needs } from "./Needs.js"

/** The options of a relay. Those of `Limits` apply to each room, but `maxLinks` to all together. */
export interface RelayOptions extends LinkOptions {
  /** The secret by which peered relays admit each other. */
  readonly token?: Redacted.Redacted<string> | undefined
  /** Rooms at once. At the limit, the room that has been unused longest makes way. Default 10,000. */
  readonly maxRooms?: number | undefined
  /** A cap on the stores of all rooms together. Default 128 MiB. */
  readonly maxTotalStoreBytes?: number | undefined
  /** A cap on the presence records and seen caches of all rooms, at which the largest is closed. Default 96 MiB. */
  readonly maxTotalStateBytes?: number | undefined
}

/** Serves any number of rooms to the links that a listener brings it. */
export interface Relay {
  /** The relay's peer id, which is the same in every room. */
  readonly id: PeerId
  readonly maxFrameBytes: number
  /** Attaches a link to a room, or turns it away with the reason. */
  readonly attach: (room: string | undefined, link: Link) => Effect.Effect<LinkListener>
  /** The names of the rooms that it holds. */
  readonly rooms: Effect.Effect<ReadonlyArray<string>>
  /** The Effect `Metric`s of this process's relays, in Prometheus's text format. */
  readonly metrics: Effect.Effect<string>
}

interface Room {
  readonly node: Node
  readonly scope: Scope.CloseableScope
  upstream: Scope.CloseableScope | undefined
  /** When a client was last linked here, and when the room was last needed here or elsewhere. */
  visited: number
  needed: number
  /** When the other relays will have answered, so that a first client's roster is whole. */
  warmAt: number
}

const SWEEP = 1000
const WARM_UP = 250
const NO_LINKS: TransportService = { open: () => Effect.void }

const isRoom = (name: string): boolean => roomKeyOf(name) !== undefined || checkRoom(name) === undefined

const hasClient = ({ node }: Room): boolean => [...node.router.neighbours].some(({ remote }) => !remote.trusted)

const logEvent = (room: string, { _tag, ...details }: BroadcastEvent): Effect.Effect<void> => {
  const ofRelays = room === RELAY_ROOM
  const log = !ofRelays && _tag !== "Gap" ? Effect.logDebug : _tag === "LinkUp" ? Effect.logInfo : Effect.logWarning
  return Effect.annotateLogs(log(_tag), { room: encodeURIComponent(room), ...details })
}

const make = (
  options: RelayOptions = {},
  upstream?: TransportService
): Effect.Effect<Relay, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const settings = yield* resolve(options)
    const maxRooms = yield* checkCount("maxRooms", options.maxRooms ?? 10_000)
    const pool = new StorePool(yield* checkCount("maxTotalStoreBytes", options.maxTotalStoreBytes ?? 128 * 2 ** 20))
    const maxStateBytes = yield* checkCount("maxTotalStateBytes", options.maxTotalStateBytes ?? 96 * 2 ** 20)
    const fault = checkSecret("token", options.token)
    if (fault !== undefined) return yield* fault
    const token = options.token && (yield* settled(sharedKeys(options.token, "relay token")))
    const identity = keyPair(randomBytes(32))
    const staticKey = agreementKey()
    const clock = yield* Effect.clock
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const all = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.parallel)
    const lock = yield* Effect.makeSemaphore(1)
    const rooms = new Map<string, Room>()
    let links = 0
    const meter = makeMeter()
    const measure = Effect.suspend(() => meter([...rooms.values()].map(({ node }) => node)))
    yield* Effect.addFinalizer(() => meter([]))

    const start = Effect.fnUntraced(function* (room: string, transport: TransportService) {
      const local = {
        room,
        identity,
        run: randomBytes(8),
        staticKey,
        // In the relays' own room a relay is a member, which reads what arrives.
        relay: room !== RELAY_ROOM,
        since: Number.NEGATIVE_INFINITY,
        encrypt: options.encrypt !== false,
        roomProof: undefined,
        tokenProof: token?.proof
      }
      const node = yield* startNode({ settings: { ...settings, closeTimeout: 0 }, local, pool }, transport)
      yield* Effect.forkScoped(
        Effect.interruptible(
          Stream.runForEach(node.events, (event) => Effect.zipRight(countEvent(event), logEvent(room, event)))
        )
      )
      return node
    })

    const release = (name: string, room: Room): Effect.Effect<void> =>
      Effect.suspend(() => {
        rooms.delete(name)
        return Scope.close(room.scope, Exit.void)
      })

    /** The room, made if need be, and open upstream. Nothing if all places are taken by rooms in use. */
    const need = Effect.fnUntraced(function* (name: string) {
      let room = rooms.get(name)
      if (room === undefined) {
        if (rooms.size >= maxRooms) {
          const [unused] = [...rooms]
            .filter(([, { upstream }]) => !upstream)
            .sort(([, a], [, b]) => a.needed - b.needed)
          if (unused === undefined) return undefined
          yield* release(...unused)
        }
        const scope = yield* Scope.fork(all, ExecutionStrategy.sequential)
        const node = yield* Scope.extend(start(name, NO_LINKS), scope)
        room = { node, scope, upstream: undefined, visited: Number.NEGATIVE_INFINITY, needed: 0, warmAt: 0 }
        rooms.set(name, room)
      }
      room.needed = now()
      if (room.upstream === undefined) {
        // Relays with a token open a room everywhere as soon as one needs it, so they have nothing to wait for.
        if (upstream !== undefined && token === undefined) room.warmAt = now() + WARM_UP
        room.upstream = yield* Scope.fork(room.scope, ExecutionStrategy.sequential)
        yield* Scope.extend((upstream ?? NO_LINKS).open(room.node.links), room.upstream)
      }
      return room
    })

    const control = token && (yield* Scope.extend(start(RELAY_ROOM, upstream ?? NO_LINKS), all))
    const needs =
      control &&
      (yield* Needs.make(control, {
        ours: () => [...rooms].filter(([, room]) => now() - room.visited < NEED_LIFE).map(([name]) => name),
        theirs: (name) => (isRoom(name) ? lock.withPermits(1)(need(name)) : Effect.void)
      }))

    const sweep = Effect.gen(function* () {
      yield* measure
      for (const [name, room] of [...rooms]) {
        if (hasClient(room)) room.needed = room.visited = now()
        const unused = now() - room.needed
        if (unused < NEED_LIFE) continue
        if (room.upstream !== undefined) yield* Scope.close(room.upstream, Exit.void)
        room.upstream = undefined
        if (room.node.router.store.bytes === 0 || unused >= settings.retention) yield* release(name, room)
      }
      let total = 0
      for (const { node } of rooms.values()) total += node.footprint
      if (total <= maxStateBytes) return
      for (const [name, room] of [...rooms].sort(([, a], [, b]) => b.node.footprint - a.node.footprint)) {
        if (total <= maxStateBytes) return
        total -= room.node.footprint
        const reason = `the relay is at maxTotalStateBytes (${maxStateBytes}), and this room took the most`
        room.node.links.close({ reason })
        yield* Effect.annotateLogs(Effect.logWarning(reason), { room: encodeURIComponent(name) })
        yield* release(name, room)
      }
    })
    yield* lock.withPermits(1)(sweep).pipe(Effect.delay(SWEEP), Effect.forever, Effect.interruptible, Effect.forkScoped)

    const nodeFor = Effect.fnUntraced(function* (name: string): Effect.fn.Return<Node, LinkEnd> {
      if (links >= settings.maxLinks) {
        return yield* Effect.fail({ reason: `the relay is at its limit of ${settings.maxLinks} links` })
      }
      if (name === RELAY_ROOM) {
        return (
          control ?? (yield* Effect.fail({ reason: "this relay has no token, so it takes no peers", permanent: true }))
        )
      }
      if (!isRoom(name)) return yield* Effect.fail({ reason: "that is not a room's name", permanent: true })
      const room = yield* need(name)
      return room?.node ?? (yield* Effect.fail({ reason: `the relay is at its limit of ${maxRooms} rooms` }))
    })

    /** Counts the link, and tells the other relays as soon as it turns out to be a room's first client. */
    const tracked = (name: string, link: Link): Link => {
      links++
      return {
        ...link,
        opened: () => {
          link.opened?.()
          const room = rooms.get(name)
          if (room === undefined || now() - room.visited < SWEEP || !hasClient(room)) return
          room.needed = room.visited = now()
          needs?.announce([name])
        },
        close: (end) => {
          links--
          link.close(end)
        }
      }
    }

    return {
      id: toPeerId(identity.publicKey),
      maxFrameBytes: settings.maxFrameBytes,
      rooms: Effect.sync(() => [...rooms.keys()]),
      metrics: Effect.zipRight(measure, prometheus),
      attach: (name = DEFAULT_ROOM, link) =>
        lock
          .withPermits(1)(Effect.map(nodeFor(name), (node) => [node, tracked(name, link)] as const))
          .pipe(
            Effect.tap(() => {
              const wait = (rooms.get(name)?.warmAt ?? 0) - now()
              return wait > 0 ? Effect.sleep(wait) : Effect.void
            }),
            Effect.match({ onFailure: (end) => turnAway(link, end), onSuccess: ([node, it]) => node.links.attach(it) }),
            Effect.uninterruptible
          )
    } satisfies Relay
  })

/** Makes a relay for a listener of your own. `upstream` links each room that is in use to other relays. */
export const Relay: { readonly make: typeof make } = { make }
