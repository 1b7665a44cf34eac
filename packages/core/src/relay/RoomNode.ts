/**
 * Starts a relay's node for each room. The nodes share the relay's identity and one limit on stored messages, and their
 * events are logged.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { settled } from "../base/Eventually.js"
import { Lru } from "../base/Lru.js"
import type { KeyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { agreementKey } from "../crypto/X25519.js"
import type { Gate } from "../link/Gate.js"
import { RELAY_ROOM } from "../link/Handshake.js"
import type { TransportService } from "../link/Transport.js"
import type { BroadcastEvent, Node } from "../node/Node.js"
import { COUNTS, type Settings } from "../node/Options.js"
import { makePools } from "../node/Pools.js"
import { startNode } from "../node/Start.js"
import type { Authority } from "./Authority.js"
import { countEvent } from "./Metrics.js"

/**
 * Makes the logger for a room's events. When a link to another relay keeps failing for the same reason, only the first
 * failure is a warning, until some link opens.
 */
const eventLogger = (room: string): ((event: BroadcastEvent) => Effect.Effect<void>) => {
  let failures: Lru<string, true> | undefined
  return (event) => {
    const { _tag, ...details } = event
    const failure = event._tag === "LinkFailed" ? event.reason : undefined
    const isRepeat = failure !== undefined && failures?.get(failure)
    if (failure !== undefined) {
      failures ??= new Lru(256)
      failures.set(failure, true)
    } else if (_tag === "LinkUp") failures = undefined
    const isRoutine = isRepeat || (room !== RELAY_ROOM && _tag !== "Gap")
    const log = isRoutine ? Effect.logDebug : _tag === "LinkUp" ? Effect.logInfo : Effect.logWarning
    return Effect.annotateLogs(log(_tag), { room: encodeURIComponent(room), ...details })
  }
}

export const nodeStarter = (
  settings: Settings,
  identity: KeyPair,
  tokenProof: KeyPair | undefined,
  maxTotalStoreBytes: number,
  authority: Authority,
  gate: (node: Node) => Gate,
  /** Runs the effect that logs an event. */
  run: (effect: Effect.Effect<void>) => unknown
): ((room: string, transport: TransportService) => Effect.Effect<Node, never, Scope.Scope>) => {
  const pools = makePools(maxTotalStoreBytes)
  const staticKey = agreementKey()
  const ofRooms = { ...settings, closeTimeout: 0 }
  // The operator's limits on messages and on links are for clients, and must not keep relays from naming a room.
  const ofRelays = { ...ofRooms, maxMessageBytes: COUNTS.maxMessageBytes, maxLinks: COUNTS.maxLinks }
  return Effect.fnUntraced(function* (room, transport) {
    const local = {
      room,
      identity,
      run: randomBytes(8),
      staticKey,
      // In the room where relays talk to each other, a relay acts as a member, because it has to read the messages.
      relay: room !== RELAY_ROOM,
      since: Number.NEGATIVE_INFINITY,
      encrypt: settings.encrypt !== false || authority.guards,
      roomProof: undefined,
      tokenProof,
      authority
    }
    const node = yield* startNode({ settings: local.relay ? ofRooms : ofRelays, local, pools, gate }, transport)
    if (local.relay) yield* settled(authority.serve(node))
    const log = eventLogger(room)
    // A stream's runner would take more memory than the rest of an idle room.
    const follow = node.events.each((events) => {
      run(Effect.forEach(events, (event) => Effect.zipRight(countEvent(event), log(event)), { discard: true }))
    })
    yield* Effect.forkScoped(Effect.interruptible(follow))
    return node
  })
}
