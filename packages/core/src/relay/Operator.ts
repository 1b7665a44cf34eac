/**
 * What the operator of a relay can do to a room. Each call affects the whole room, including its clients on other
 * relays.
 */
import * as Effect from "effect/Effect"
import { InvalidOption, invalid, type LimitExceeded, type PublishError } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import type { PublishOptions } from "../broadcast/Broadcast.js"
import { roomKeyOf } from "../crypto/Secret.js"
import type { Message } from "../node/Message.js"
import type { Sending } from "../node/Node.js"
import { checkRoom, isName } from "../node/Options.js"
import { warningOnce } from "../node/Warnings.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Authority, GrantingNode } from "./Authority.js"

/** The parts of a node that the operator's calls use. */
type OperatedNode = GrantingNode & Sending

/**
 * The calls that a relay's operator can make. To refer to a private room, use the name that the `authorize` hook
 * receives for it.
 */
export interface Operator {
  /** Publishes to a public room. Members get the message with `server: true`. */
  readonly publish: (
    room: string,
    data: Uint8Array,
    options?: Pick<PublishOptions, "topic" | "transient">
  ) => Effect.Effect<Message, PublishError>
  /** The members of a room. */
  readonly peers: (
    room: string
  ) => Effect.Effect<
    ReadonlyArray<{ readonly id: PeerId; readonly user: string | undefined; readonly info: unknown }>,
    InvalidOption | LimitExceeded
  >
  /** Ends all of a user's links to a room, and refuses the logins that they have used there. A new login lets them in. */
  readonly kick: (room: string, user: string) => Effect.Effect<void, InvalidOption | LimitExceeded>
}

export interface OperatorHost {
  readonly authority: Authority
  /**
   * Returns the room's node, creating it if necessary. For a newly opened room, it first gives the other relays time to
   * send their state.
   */
  readonly enter: (room: string) => Effect.Effect<OperatedNode, LimitExceeded>
  /** Asks every other relay to open the room. */
  readonly summon: (room: string) => void
}

export const makeOperator = ({ authority, enter, summon }: OperatorHost): Operator => {
  const nodeFor = (room: string): Effect.Effect<OperatedNode, InvalidOption | LimitExceeded> =>
    Effect.suspend(
      (): Effect.Effect<OperatedNode, InvalidOption | LimitExceeded> =>
        (roomKeyOf(room) ? undefined : checkRoom(room)) ?? enter(room)
    )
  const publishing = warningOnce("A relay's publish", ["topic", "transient"])
  return {
    publish: Effect.fnUntraced(function* (room, data, options = {}) {
      const { topic, transient } = options
      if (roomKeyOf(room))
        return yield* invalid("room", "a public one, since a relay cannot seal a message for a private room")
      const node = yield* nodeFor(room)
      yield* settled(authority.vouchForSelf(node))
      return yield* publishing(options, node.send(data, { topic, transient }))
    }),
    peers: Effect.fnUntraced(function* (room) {
      const { directory, grants, time, peers } = yield* nodeFor(room)
      const members = [...directory.all()].filter((it) => it.reachable && !it.isRelay && !directory.isBarred(it))
      // A client that publishes no presence is missing from the graph but can still read the room, so list it too.
      const silent = [...grants.all()].filter(
        (grant) => grants.isLive(grant, time.now()) && !grant.terms.server && !directory.get(grant.id)?.reachable
      )
      const linked = new Set(yield* peers)
      return [
        ...members.map((listing) => ({ id: listing.id, grant: directory.grantOf(listing) })),
        ...silent.filter(({ id }) => linked.delete(id)).map((grant) => ({ id: grant.id, grant }))
      ].map(({ id, grant }) => ({ id, user: grant?.terms.user, info: grant?.info }))
    }),
    kick: Effect.fnUntraced(function* (room, user) {
      if (!isName(user)) return yield* invalid("user", "text of 1 to 255 bytes")
      if (!authority.guards) {
        return yield* new InvalidOption({
          option: "authorize",
          message: "This relay asks for no login, so it knows no users."
        })
      }
      const node = yield* nodeFor(room)
      yield* settled(authority.kick(node, user))
      summon(room)
    })
  }
}
