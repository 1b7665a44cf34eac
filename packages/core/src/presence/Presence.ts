import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import type * as Schema from "effect/Schema"
import type * as Stream from "effect/Stream"
import { type InvalidOption, invalid, LimitExceeded, type NodeStopped } from "../base/Errors.js"
import { awaitValue, type Watched } from "../base/Watched.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { perNode } from "../node/Node.js"
import { isName } from "../node/Options.js"
import { isBytes, type PeerId, toHex } from "../wire/Bytes.js"
import { MAX_NAME_BYTES } from "../wire/Packet.js"
import { MAX_TOPICS, Topics } from "../wire/Proto.js"
import { liveRosterOf, type PresenceNode } from "./LiveRoster.js"
import type { Mesh, Peer, PresenceEvent, TopicMembers } from "./Peer.js"
import { makePeerState, type PeerState } from "./PeerState.js"
import { TOPICS } from "./Roster.js"

/**
 * Tells who is in the room, and which topics they have joined. A topic is given as a name, such as `#general`, or as 32
 * bytes, in which case its name is those bytes in hex.
 */
export interface PresenceService {
  /** Waits until this node knows who is online, which it learns from one of its neighbours. */
  readonly ready: Effect.Effect<void, NodeStopped>
  /** The members that can be reached, with this node first. Relays and listen-only clients are not included. */
  readonly online: Watched<ReadonlyArray<Peer>>
  /**
   * How many spectators, which are clients that only listen, the room has across all its relays. The number is at most
   * 10 seconds old.
   */
  readonly spectators: Watched<number>
  /** Emits a `Joined` event for everyone who is online now, and then an event for each change. */
  readonly events: Stream.Stream<PresenceEvent>
  /** Returns a view that uses `schema` to decode the peers' states and to encode this node's own state. */
  readonly state: <S, I>(schema: Schema.Schema<S, I>) => PeerState<S>
  /**
   * Who is linked to whom, relays included. An unreachable node leaves this graph at once, whereas the `online` list
   * waits a little for the node to reconnect.
   */
  readonly graph: Watched<Mesh>
  /** Every topic that someone has joined, sorted so that the topic with the most members comes first. */
  readonly topics: Watched<ReadonlyArray<TopicMembers>>
  /** The ids of those online who have joined a topic. */
  readonly members: (topic: string | Uint8Array) => Effect.Effect<ReadonlyArray<PeerId>, InvalidOption>
  /** Lists this node among a topic's members. Joining does not affect which messages the node receives. */
  readonly join: (topic: string | Uint8Array) => Effect.Effect<void, InvalidOption | LimitExceeded | NodeStopped>
  /** Removes this node from a topic's list of members. It does nothing if the node has not joined the topic. */
  readonly leave: (topic: string | Uint8Array) => Effect.Effect<void, InvalidOption | NodeStopped>
}

const nameOf = (topic: string | Uint8Array): Either.Either<string, InvalidOption> => {
  if (isBytes(topic) && topic.length === 32) return Either.right(toHex(topic))
  return isName(topic)
    ? Either.right(topic)
    : Either.left(invalid("topic", `text of 1 to ${MAX_NAME_BYTES} bytes, or 32 bytes`))
}

const tooManyTopics = (): LimitExceeded =>
  new LimitExceeded({
    limit: "topics",
    max: MAX_TOPICS,
    message: `A node can join ${MAX_TOPICS} topics; leave one first.`
  })

export const presenceOf: (node: PresenceNode) => PresenceService = perNode((node) => {
  const live = liveRosterOf(node)
  const joined = (): ReadonlyArray<string> => live.roster.peers.get(node.id)?.topics ?? []
  const states = new WeakMap<object, unknown>()
  return {
    ready: awaitValue(live.ready.watched, (synced) => synced, node.whyStopped),
    online: live.online.watched,
    spectators: live.spectators.watched,
    events: live.events((event) => event),
    graph: live.mesh.watched,
    topics: live.topics.watched,
    state: <S, I>(schema: Schema.Schema<S, I>) => {
      if (!states.has(schema)) states.set(schema, makePeerState(node, schema))
      // The cast is needed because a `WeakMap` cannot express that each value's type depends on its key.
      return states.get(schema) as PeerState<S>
    },
    members: (topic) => Effect.map(nameOf(topic), (name) => [...(live.roster.members.get(name) ?? [])]),
    join: (topic) =>
      live.update(TOPICS, () =>
        nameOf(topic).pipe(
          Either.filterOrLeft(
            () => !node.settings.spectator,
            () => invalid("spectator", "false for a node that joins a topic, since nobody sees a spectator")
          ),
          Either.map((name) => [...new Set([...joined(), name])]),
          Either.filterOrLeft((names) => names.length <= MAX_TOPICS, tooManyTopics),
          Either.map((names) => Topics.encode({ names }))
        )
      ),
    leave: (topic) =>
      live.update(TOPICS, () =>
        Either.map(nameOf(topic), (name) => Topics.encode({ names: joined().filter((other) => other !== name) }))
      )
  }
})

/** Who is online in the node's room, their state and topics, and the network graph. */
export class Presence extends Context.Tag("@floodmesh/core/Presence")<Presence, PresenceService>() {}

/**
 * Provides `Presence` for the `Broadcast` node. The service lives as long as that node, and providing the layer again
 * gives the same instance.
 */
export const PresenceLive: Layer.Layer<Presence, never, Broadcast> = Broadcast.perNode(
  Layer.effect(
    Presence,
    Effect.map(Broadcast, (broadcast) => presenceOf(nodeOf(broadcast)))
  )
)
