/**
 * Starts a relay's node for each room. The nodes share the relay's identity and one limit on stored messages, and their
 * events are logged.
 */
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { settled } from "../base/Eventually.js"
import { Lru } from "../base/Lru.js"
import type { KeyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { agreementKey } from "../crypto/X25519.js"
import type { JournalServer } from "../database/JournalServer.js"
import type { Gate } from "../link/Gate.js"
import { RELAY_ROOM } from "../link/Handshake.js"
import type { BroadcastEvent, Node } from "../node/Node.js"
import { COUNTS, type Settings } from "../node/Options.js"
import { makePools } from "../node/Pools.js"
import { leanStarter } from "../node/Start.js"
import { Verdicts } from "../node/Verdicts.js"
import type { Authority } from "./Authority.js"
import { countEvent } from "./Metrics.js"

/**
 * Makes the logger for a room's events. When a link to another relay keeps failing for the same reason, only the first
 * failure is logged as a warning. Once any link opens, the next failure counts as a first failure again.
 */
const eventLogger = (
  room: string,
  isQuiet: (event: BroadcastEvent) => boolean
): ((event: BroadcastEvent) => Effect.Effect<void>) => {
  let failures: Lru<string, true> | undefined
  return (event) => {
    const { _tag, ...details } = event
    const failure = event._tag === "LinkFailed" ? event.reason : undefined
    const isRepeat = failure !== undefined && failures?.get(failure)
    if (failure !== undefined) {
      failures ??= new Lru(256)
      failures.set(failure, true)
    } else if (_tag === "LinkUp") failures = undefined
    const isRoutine = isRepeat || isQuiet(event) || (room !== RELAY_ROOM && _tag !== "Gap")
    const log = isRoutine ? Effect.logDebug : _tag === "LinkUp" ? Effect.logInfo : Effect.logWarning
    return Effect.annotateLogs(log(_tag), { room: encodeURIComponent(room), ...details })
  }
}

export interface StarterConfig {
  readonly settings: Settings
  readonly identity: KeyPair
  readonly tokenProof: KeyPair | undefined
  readonly maxTotalStoreBytes: number
  readonly authority: Authority
  readonly gate: (node: Node) => Gate
  readonly journals: JournalServer | undefined
}

/** Starts the relay's node for a room. The node runs until the scope closes. */
export type Start = (room: string) => Effect.Effect<Node, never, Scope.Scope>

export const nodeStarter = Effect.fnUntraced(function* (
  config: StarterConfig
): Effect.fn.Return<Start, never, Scope.Scope> {
  const { settings, identity, tokenProof, authority, gate, journals } = config
  const pools = { ...makePools(config.maxTotalStoreBytes), verdicts: new Verdicts() }
  const staticKey = agreementKey()
  // Relays exchange room names in a reserved room, which uses the default limits on message size and links. The
  // operator's own limits are meant for clients, and could be low enough to block that exchange.
  const ofRelays = { ...settings, maxMessageBytes: COUNTS.maxMessageBytes, maxLinks: COUNTS.maxLinks }
  const run = yield* FiberSet.makeRuntime<never, void, never>()
  const start = yield* leanStarter()
  return Effect.fnUntraced(function* (room) {
    const local = {
      room,
      identity,
      run: randomBytes(8),
      staticKey,
      // `relay: true` makes a node only forward messages. It is false in the room where relays talk to each other,
      // because there the node has to read the messages, as a member does.
      relay: room !== RELAY_ROOM,
      since: Number.NEGATIVE_INFINITY,
      encrypt: settings.encrypt !== false || authority.guards,
      roomProof: undefined,
      tokenProof,
      authority,
      database: journals?.offer
    }
    let started: Node | undefined
    // Whether an event is a link event that needs no warning in the log. That is true of every link event once this
    // relay is stopping. It is also true of a link's opening or closing if this relay has no token, and so meets the
    // other relays through a message broker.
    const isQuiet = ({ _tag }: BroadcastEvent): boolean =>
      _tag.startsWith("Link") && (started?.stopped !== undefined || (tokenProof === undefined && _tag !== "LinkFailed"))
    const log = eventLogger(room, isQuiet)
    const onEvents = (events: ReadonlyArray<BroadcastEvent>): void => {
      run(Effect.forEach(events, (event) => Effect.zipRight(countEvent(event), log(event)), { discard: true }))
    }
    const node = yield* start({ settings: local.relay ? settings : ofRelays, local, pools, gate, onEvents })
    started = node
    if (local.relay) journals?.serve(node)
    if (local.relay) yield* settled(authority.serve(node))
    return node
  })
})
