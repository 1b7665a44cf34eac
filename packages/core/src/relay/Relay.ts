/** Assembles a relay from its parts. A relay serves any number of rooms, over whatever links a transport hands it. */
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Fiber from "effect/Fiber"
import type * as Redacted from "effect/Redacted"
import * as Scope from "effect/Scope"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import { keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { sharedKeys } from "../crypto/Secret.js"
import { DATABASE_OPTIONS, type DatabaseOptions, makeJournalServer } from "../database/JournalServer.js"
import type { Gate } from "../link/Gate.js"
import { RELAY_ROOM } from "../link/Handshake.js"
import type { Link, LinkListener, TransportService } from "../link/Transport.js"
import type { Node } from "../node/Node.js"
import {
  checkCount,
  checkDuration,
  checkHook,
  checkSecret,
  DEFAULT_ROOM,
  type LinkOptions,
  resolve
} from "../node/Options.js"
import { warnOfOptions } from "../node/Warnings.js"
import { type PeerId, toPeerId } from "../wire/Bytes.js"
import type { Authorize } from "./Access.js"
import { Authority } from "./Authority.js"
import { makeCensus } from "./Census.js"
import { compareDatabases } from "./Databases.js"
import { Door } from "./Door.js"
import { drain, STOPPING, type Stage, takesClients } from "./Drain.js"
import { FirstDials } from "./FirstDials.js"
import { linkedRelays } from "./HostedRoom.js"
import { type JournalOperator, journalCalls } from "./JournalOperator.js"
import { makeMeter, prometheus } from "./Metrics.js"
import { Needs } from "./Needs.js"
import { makeOperator, type Operator } from "./Operator.js"
import { relayGate } from "./RelayGate.js"
import { nodeStarter } from "./RoomNode.js"
import { type Locked, Rooms, SWEEP } from "./Rooms.js"
import { sharing } from "./Sharing.js"
import { Sources } from "./Sources.js"
import { type StoredKicks, storeKicks } from "./StoredKicks.js"

/**
 * The options of a relay. The options from `Limits` apply to each room separately, except `maxLinks`, which applies to
 * all rooms together.
 */
export interface RelayOptions extends LinkOptions, DatabaseOptions {
  /**
   * If set, the relay asks every client for a login, and this hook decides who the client is and what it may do. All
   * relays that serve a room must use the same hook.
   */
  readonly authorize?: Authorize | undefined
  /** The most simultaneous links from one address. Default: no limit. */
  readonly maxLinksPerAddress?: number | undefined
  /**
   * How many refused or expired logins one address may try in a minute. Further logins from that address are turned
   * away until the minute is over. Logins for which the `authorize` hook itself fails are counted separately: the same
   * limit applies to them, but per ten seconds. Default: no limit.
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
   * The most memory, in bytes, for the state of all rooms together. That state is presence, logins, the data that
   * detects duplicates, and a fixed overhead for each idle room. Above this limit, the relay closes idle rooms and
   * forgets clients that have left. If that is not enough, it closes the largest room. Default 96 MiB.
   */
  readonly maxTotalStateBytes?: number | undefined
  /** The longest that `drain` takes. Default 8 seconds, since Docker kills a process 10 seconds after SIGTERM. */
  readonly drainTimeout?: Duration.DurationInput | undefined
}

/**
 * A server that hosts any number of rooms. A listener, such as a WebSocket server, accepts links and passes them to
 * `attach`.
 */
export interface Relay extends Operator, JournalOperator {
  /** The relay's peer id, which is the same in every room. */
  readonly id: PeerId
  /**
   * The size in bytes of the largest frame that the relay accepts. The relay closes a link that sends a larger frame,
   * so the listening server can refuse such a frame before buffering it.
   */
  readonly maxFrameBytes: number
  /** Attaches a link to a room. If the relay refuses the link, it tells the other end why. */
  readonly attach: (room: string | undefined, link: Link) => Effect.Effect<LinkListener>
  /** The names of the rooms that the relay holds. */
  readonly rooms: Effect.Effect<ReadonlyArray<string>>
  /** The Effect `Metric`s of this process's relays, in Prometheus's text format. */
  readonly metrics: Effect.Effect<string>
  /**
   * Prepares the relay to stop, within `drainTimeout`. The relay disconnects its clients a few at a time, and passes
   * its stored messages on to the other relays. Run this before you close the relay's scope. The relay takes no clients
   * afterwards.
   */
  readonly drain: Effect.Effect<void>
  /** Whether `drain` has begun. A health check should fail from then on. */
  readonly isDraining: Effect.Effect<boolean>
}

/**
 * After opening a room on a message broker, a relay waits at least this many milliseconds for the other relays to say
 * who is in the room. It waits longer if a round trip to the broker is slow.
 */
const WARM_UP = 250
const OWN_OPTIONS: ReadonlyArray<keyof RelayOptions> = [
  "authorize",
  "maxLinksPerAddress",
  "maxFailedLogins",
  "token",
  "maxRooms",
  "maxTotalStoreBytes",
  "maxTotalStateBytes",
  "drainTimeout",
  ...DATABASE_OPTIONS
]
const KICKS_UNKNOWN = "the relay cannot read its database yet; try again"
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
    const drainTimeout = yield* checkDuration("drainTimeout", options.drainTimeout ?? 8000, true)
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
    // The journal server starts before the rooms, so that it closes after them and can finish the writes they accepted.
    const journals = yield* makeJournalServer(options, settings)
    const token = options.token && (yield* settled(sharedKeys(options.token, "relay token")))
    const identity = yield* settled(keyPair(randomBytes(32)))
    const clock = yield* Effect.clock
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const date = (): number => clock.unsafeCurrentTimeMillis()
    const { database } = options
    // Kicks in the database refer to logins by keyed hash, so the hash key must stay the same after a restart. The hash
    // key therefore comes from the relays' shared token, or from the database if there is no token. The key that signs
    // proofs of login never comes from the database, because anyone with a backup could then forge those proofs.
    const hashSecret = token?.sealing ?? database?.secret
    const authority = yield* settled(
      Authority.make(token?.sealing ?? randomBytes(32), authorize !== undefined, date, hashSecret)
    )
    let kicks: StoredKicks | undefined
    const sources = new Sources(yield* perAddress("maxLinksPerAddress"), yield* perAddress("maxFailedLogins"), now)
    let stage: Stage = "serving"
    const logins = relayGate(authorize, authority, sources)
    const gate = (node: Node): Gate => {
      const admit = logins(node)
      return (entrant) => {
        if (entrant.remote.isTrusted) return admit(entrant)
        if (!takesClients(stage)) return Effect.fail({ reason: STOPPING })
        return kicks?.isLoaded() === false ? Effect.fail({ reason: KICKS_UNKNOWN }) : admit(entrant)
      }
    }
    const tokenProof = token?.proof
    const start = yield* nodeStarter({
      settings,
      identity,
      tokenProof,
      maxTotalStoreBytes: maxStoreBytes,
      authority,
      gate,
      journals
    })
    const isBus = upstream?.isBus === true
    const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.parallel)
    const lock = yield* Effect.makeSemaphore(1)
    const locked: Locked = (effect) => lock.withPermits(1)(Effect.uninterruptible(effect))
    const firstDials = new FirstDials()
    const startControl = Effect.gen(function* () {
      // Scopes close in reverse order. The transport's scope, `links`, is forked before the node starts, so the links
      // are still open when the stopping node says goodbye to the other relays.
      const own = yield* Scope.fork(scope, ExecutionStrategy.sequential)
      const links = yield* Scope.fork(own, ExecutionStrategy.sequential)
      const node = yield* Scope.extend(start(RELAY_ROOM), own)
      yield* Scope.extend((upstream ?? NO_LINKS).open(firstDials.watch({ ...node.links, gaveUp: undefined })), links)
      return node
    })
    // Relays talk to each other in a reserved room, which normally requires the shared token. If they are connected
    // through a message broker, the broker decides who may join, so no token is needed.
    const control = token || isBus ? yield* startControl : undefined
    const relays = control?.peers ?? Effect.succeed([])
    const say: Needs["say"] = (word, name) => needs?.say(word, name)
    const summon = (name: string): void => say("summon", name)
    const hasFreshKick = (name: string): boolean => authority.hasFreshKickIn(name)
    const rooms = new Rooms({
      maxRooms,
      maxStateBytes,
      retention: settings.retention,
      warmUp: isBus || (upstream !== undefined && token === undefined) ? WARM_UP : 0,
      upstream: upstream ?? NO_LINKS,
      scope,
      now,
      start,
      relays,
      opened: (name) => isBus && say("open", name),
      // Directly linked relays all open any room that has a client, so we expect a member list from each of them. On a
      // message broker, a relay opens the room only if it has data for that room, so we do not expect them all.
      lacksRoster: (room) =>
        control !== undefined && (firstDials.isPending || room.lacksRoster(isBus ? [] : linkedRelays(control))),
      hasFreshKick
    })
    if (database !== undefined && journals !== undefined && authority.guards) {
      kicks = yield* storeKicks({
        database,
        health: journals.health,
        authority,
        nodeOf: (name) => rooms.get(name)?.node
      })
    }
    const meter = makeMeter()
    const measure = Effect.suspend(() => meter(rooms.nodes))
    yield* Effect.addFinalizer(() => meter([]))

    let needs: Needs | undefined
    let hadRelay = false
    if (control !== undefined) {
      needs = yield* Needs.make(control, sharing({ isBus, rooms, locked, authority, now, say }))
      yield* compareDatabases(control, journals?.offer.id)
      const linked = control.peers.changes.each((lists) => (hadRelay = lists.some(({ length }) => length > 0)))
      yield* Effect.forkScoped(Effect.interruptible(linked))
    }
    const vouch = Effect.suspend(() =>
      Effect.forEach(authority.guards ? rooms.nodes : [], (node) => settled(authority.vouchForSelf(node)))
    )
    const sweep = locked(Effect.all([measure, rooms.sweep(), vouch]))
    yield* sweep.pipe(Effect.delay(SWEEP), Effect.forever, Effect.interruptible, Effect.forkScoped)

    const door = new Door({
      maxLinks: settings.maxLinks,
      maxRooms,
      rooms,
      sources,
      locked,
      stage: () => stage,
      control: token && control,
      now,
      visited: (name) => isBus || summon(name)
    })
    const draining = drain({
      timeout: drainTimeout,
      rooms,
      locked,
      now,
      relays,
      hadRelay: () => hadRelay,
      hasFreshKick,
      summon,
      enter: (next) => {
        stage = next
      }
    })
    // The drain runs only once, in a fiber of its own, so that it continues even if a caller stops waiting for it.
    const drainer = yield* Effect.cached(Effect.forkIn(Effect.interruptible(draining), yield* Effect.scope))
    const maxOutboxBytes = Math.max(maxStoreBytes / 4, 4 * settings.maxOutboxBytes)
    return {
      ...makeOperator({
        authority,
        enter: (name) => door.enter(name),
        census: yield* makeCensus(control, (name) => rooms.get(name)?.node),
        summon,
        maxOutboxBytes,
        kicksSaved: kicks?.saved
      }),
      ...journalCalls(journals),
      id: toPeerId(identity.publicKey),
      maxFrameBytes: settings.maxFrameBytes,
      rooms: Effect.sync(() => rooms.names),
      metrics: Effect.zipRight(measure, prometheus(journals !== undefined)),
      drain: Effect.asVoid(Effect.flatMap(Effect.uninterruptible(drainer), Fiber.await)),
      isDraining: Effect.sync(() => stage !== "serving"),
      attach: (name = DEFAULT_ROOM, link) => door.attach(name, link)
    } satisfies Relay
  })

/**
 * Makes a relay that does not listen for connections itself: your own server accepts links and passes them to `attach`.
 * The `upstream` argument is the transport that links each room in use to the other relays.
 */
export const Relay: { readonly make: typeof make } = { make }
