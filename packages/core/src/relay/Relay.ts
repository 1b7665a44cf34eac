/** Assembles a relay from its parts. A relay serves any number of rooms, over whatever links a transport hands it. */
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import type * as Redacted from "effect/Redacted"
import * as Scope from "effect/Scope"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { sharedKeys } from "../crypto/Secret.js"
import { RELAY_ROOM } from "../link/Handshake.js"
import type { Link, LinkListener, TransportService } from "../link/Transport.js"
import { checkCount, checkHook, checkSecret, DEFAULT_ROOM, type LinkOptions, resolve } from "../node/Options.js"
import { warnOfOptions } from "../node/Warnings.js"
import { type PeerId, toPeerId } from "../wire/Bytes.js"
import type { Authorize } from "./Access.js"
import { Authority } from "./Authority.js"
import { Door, isRoom } from "./Door.js"
import { makeMeter, prometheus } from "./Metrics.js"
import { Needs } from "./Needs.js"
import { makeOperator, type Operator } from "./Operator.js"
import { relayGate } from "./RelayGate.js"
import { nodeStarter } from "./RoomNode.js"
import { Rooms, SWEEP } from "./Rooms.js"
import { Sources } from "./Sources.js"

/**
 * The options of a relay. The options from `Limits` apply to each room separately, except `maxLinks`, which applies to
 * all rooms together.
 */
export interface RelayOptions extends LinkOptions {
  /**
   * If set, the relay asks every client for a login, and this hook decides who the client is and what it may do. All
   * relays that serve a room must use the same hook.
   */
  readonly authorize?: Authorize | undefined
  /** The most simultaneous links from one address. Default: no limit. */
  readonly maxLinksPerAddress?: number | undefined
  /**
   * How many refused or expired logins one address may try in a minute. Further logins from it are turned away until
   * that minute is over. Default: no limit.
   */
  readonly maxFailedLogins?: number | undefined
  /**
   * A secret shared by an operator's relays. They use it to authenticate each other, and to accept the logins that
   * another of them has checked.
   */
  readonly token?: Redacted.Redacted<string> | undefined
  /**
   * The most rooms that the relay holds at once. At the limit, a new room replaces the one that has been unused
   * longest. Default 10,000.
   */
  readonly maxRooms?: number | undefined
  /** The most bytes of recent messages that all rooms together keep for catch-up. Default 128 MiB. */
  readonly maxTotalStoreBytes?: number | undefined
  /**
   * The most memory that all rooms together use for presence and for detecting duplicates. Above it, the relay closes
   * idle rooms and then the largest. Default 96 MiB.
   */
  readonly maxTotalStateBytes?: number | undefined
}

/** Serves any number of rooms to the links that a listener brings it. */
export interface Relay extends Operator {
  /** The relay's peer id, which is the same in every room. */
  readonly id: PeerId
  /** The relay closes a link that brings a larger frame, so a server can refuse one before buffering it. */
  readonly maxFrameBytes: number
  /** Attaches a link to a room, or turns it away with the reason. */
  readonly attach: (room: string | undefined, link: Link) => Effect.Effect<LinkListener>
  /** The names of the rooms that the relay holds. */
  readonly rooms: Effect.Effect<ReadonlyArray<string>>
  /** The Effect `Metric`s of this process's relays, in Prometheus's text format. */
  readonly metrics: Effect.Effect<string>
}

/**
 * Milliseconds to allow the other relays on a message broker to send a room's presence, after this relay opens the
 * room.
 */
const WARM_UP = 250
const OWN_OPTIONS: ReadonlyArray<keyof RelayOptions> = [
  "authorize",
  "maxLinksPerAddress",
  "maxFailedLogins",
  "token",
  "maxRooms",
  "maxTotalStoreBytes",
  "maxTotalStateBytes"
]
const NO_LINKS: TransportService = { open: () => Effect.void }

/** Starts a relay that lives as long as the scope. `upstream` links it to the operator's other relays. */
const make = (
  options: RelayOptions = {},
  upstream?: TransportService
): Effect.Effect<Relay, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const settings = yield* resolve(options)
    const maxRooms = yield* checkCount("maxRooms", options.maxRooms ?? 10_000)
    const maxStoreBytes = yield* checkCount("maxTotalStoreBytes", options.maxTotalStoreBytes ?? 128 * 2 ** 20)
    const maxStateBytes = yield* checkCount("maxTotalStateBytes", options.maxTotalStateBytes ?? 96 * 2 ** 20)
    const perAddress = (name: "maxLinksPerAddress" | "maxFailedLogins"): Effect.Effect<number, InvalidOption> =>
      options[name] === undefined ? Effect.succeed(Number.POSITIVE_INFINITY) : checkCount(name, options[name])
    const { authorize } = options
    const fault =
      checkSecret("token", options.token) ??
      checkHook("authorize", authorize) ??
      (authorize && upstream && !options.token
        ? invalid("token", "given to relays that share rooms and ask for logins")
        : undefined)
    if (fault !== undefined) return yield* fault
    yield* warnOfOptions("A relay", options, OWN_OPTIONS, settings)
    const token = options.token && (yield* settled(sharedKeys(options.token, "relay token")))
    const identity = yield* settled(keyPair(randomBytes(32)))
    const clock = yield* Effect.clock
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const authority = yield* settled(
      Authority.make(token?.sealing ?? randomBytes(32), authorize !== undefined, () => clock.unsafeCurrentTimeMillis())
    )
    const sources = new Sources(yield* perAddress("maxLinksPerAddress"), yield* perAddress("maxFailedLogins"), now)
    const start = nodeStarter(
      settings,
      identity,
      token?.proof,
      maxStoreBytes,
      authority,
      relayGate(authorize, authority, sources)
    )
    // Relays that link directly to each other (peered) all open every room in which any of them has a client. Relays on
    // a message broker open only the rooms of their own clients.
    const isPeered = token !== undefined && !upstream?.isBus
    const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.parallel)
    const lock = yield* Effect.makeSemaphore(1)
    const rooms = new Rooms({
      maxRooms,
      maxStateBytes,
      retention: settings.retention,
      warmUp: upstream !== undefined && !isPeered ? WARM_UP : 0,
      upstream: upstream ?? NO_LINKS,
      scope,
      now,
      start: (name) => start(name, NO_LINKS)
    })
    const meter = makeMeter()
    const measure = Effect.suspend(() => meter(rooms.nodes))
    yield* Effect.addFinalizer(() => meter([]))

    const control = token && (yield* Scope.extend(start(RELAY_ROOM, upstream ?? NO_LINKS), scope))
    const needs =
      control &&
      (yield* Needs.make(control, {
        ours: () => (isPeered ? rooms.visited : []),
        theirs: (name) => (isRoom(name) ? lock.withPermits(1)(rooms.need(name)) : Effect.void)
      }))
    const vouch = Effect.suspend(() =>
      Effect.forEach(authority.guards ? rooms.nodes : [], (node) => settled(authority.vouchForSelf(node)))
    )
    const sweep = lock.withPermits(1)(Effect.all([measure, rooms.sweep(), vouch]))
    yield* sweep.pipe(Effect.delay(SWEEP), Effect.forever, Effect.interruptible, Effect.forkScoped)

    const summon = (name: string): void => needs?.announce([name])
    const visited = isPeered ? summon : (): void => {}
    const door = new Door({ maxLinks: settings.maxLinks, maxRooms, rooms, sources, lock, control, now, visited })
    return {
      ...makeOperator({ authority, enter: (name) => door.enter(name), summon }),
      id: toPeerId(identity.publicKey),
      maxFrameBytes: settings.maxFrameBytes,
      rooms: Effect.sync(() => rooms.names),
      metrics: Effect.zipRight(measure, prometheus),
      attach: (name = DEFAULT_ROOM, link) => door.attach(name, link)
    } satisfies Relay
  })

/** Makes a relay for a listener of your own. `upstream` links each room that is in use to other relays. */
export const Relay: { readonly make: typeof make } = { make }
