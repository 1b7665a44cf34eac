import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as ParseResult from "effect/ParseResult"
import type * as Schema from "effect/Schema"
import type * as Stream from "effect/Stream"
import { InvalidMessage, type LimitExceeded, misfit, type NodeStopped } from "../base/Errors.js"
import { mapWatched, type Watched } from "../base/Watched.js"
import { STATE } from "../node/Directory.js"
import { dropped } from "../node/Node.js"
import { toJson } from "./Json.js"
import { liveRosterOf, type PresenceNode } from "./LiveRoster.js"
import type { Peer, PresenceEvent } from "./Peer.js"

/** Why a state was not set: it does not fit its schema, is too large, or the node has stopped. */
type SetError = InvalidMessage | LimitExceeded | NodeStopped

/**
 * A view of presence in which each peer's state is decoded with a schema. A node has only one state, so views with
 * different schemas all read and write the same value.
 */
export interface PeerState<S> {
  /**
   * The members that are online, with their decoded states. A peer whose state does not fit the schema is listed
   * without one, and `Broadcast` reports a `Dropped` event.
   */
  readonly online: Watched<ReadonlyArray<Peer<S>>>
  /** Emits a `Joined` event for everyone who is online now, and then an event for each change. */
  readonly events: Stream.Stream<PresenceEvent<S>>
  /**
   * Replaces this node's state. Updates are throttled: the first change is sent immediately, and after that the latest
   * state is sent at most once per `stateInterval`, an option that defaults to 50 ms.
   */
  readonly set: (state: S) => Effect.Effect<void, SetError>
  /** Replaces the given fields of this node's state. */
  readonly merge: (fields: Partial<S>) => Effect.Effect<void, SetError>
}

export const encodeJson = <S, I>(
  what: string,
  schema: Schema.Schema<S, I>,
  value: S
): Either.Either<Uint8Array, InvalidMessage | LimitExceeded> =>
  ParseResult.encodeEither(schema)(value).pipe(
    Either.mapLeft((issue) => misfit(what, ParseResult.parseError(issue))),
    Either.flatMap((encoded) => toJson(what, encoded))
  )

export const makePeerState = <S, I>(node: PresenceNode, schema: Schema.Schema<S, I>): PeerState<S> => {
  const live = liveRosterOf(node)
  const decode = ParseResult.decodeUnknownSync(schema)
  const stateOf = ({ id, state }: Peer): S | undefined => {
    try {
      return state === undefined ? undefined : decode(state)
    } catch (error) {
      // Decoding throws if the state does not fit the schema. It also throws if a deeply nested state makes a recursive
      // schema overflow the stack.
      node.report(dropped("invalid", misfit(`The state of ${id}`, Object(error)).message, id))
      return undefined
    }
  }
  const typed = new WeakMap<Peer, Peer<S>>()
  /**
   * Caches each decoded state under the parsed JSON object that it came from. That object stays the same when only the
   * peer's topics change, so the state is not decoded again, and an invalid state is reported only once.
   */
  const states = new WeakMap<object, S | undefined>()
  const read = (peer: Peer): Peer<S> => {
    const known = typed.get(peer)
    if (known !== undefined) return known
    const key = typeof peer.state === "object" && peer.state !== null ? peer.state : peer
    const state = states.has(key) ? states.get(key) : stateOf(peer)
    states.set(key, state)
    const result = { ...peer, state }
    typed.set(peer, result)
    return result
  }
  const update = (next: () => S): Effect.Effect<void, SetError> =>
    node.settings.spectator
      ? Effect.fail(new InvalidMessage({ message: "A spectator has no state, since nobody sees it." }))
      : live.update(STATE, () => encodeJson("The state", schema, next()))
  return {
    online: mapWatched(live.online.watched, (peers) => peers.map(read)),
    events: live.events((event) => ("peer" in event ? { _tag: event._tag, peer: read(event.peer) } : event)),
    set: (state) => update(() => state),
    merge: (fields) =>
      update(() => {
        const self = live.roster.peers.get(node.id)
        // If this node had no state before, the merged object may lack fields that `S` requires. The cast is still
        // safe, because `update` encodes the object with the schema and fails in that case.
        return { ...(self && read(self).state), ...fields } as S
      })
  }
}
