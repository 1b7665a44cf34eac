/**
 * What the operator of a relay can do to a room. Each call affects the whole room, including its clients on other
 * relays.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { InvalidOption, invalid, type LimitExceeded, type PublishError } from "../base/Errors.js"
import { settled } from "../base/Eventually.js"
import type { PublishOptions } from "../broadcast/Broadcast.js"
import { roomKeyOf } from "../crypto/Secret.js"
import { STATE } from "../node/Directory.js"
import type { Message } from "../node/Message.js"
import type { Measured, Sending } from "../node/Node.js"
import { checkRoom, isName } from "../node/Options.js"
import { warningOnce } from "../node/Warnings.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Authority, GrantingNode } from "./Authority.js"
import { Outboxes } from "./Outboxes.js"

/** The parts of a node that the operator's calls use. */
type OperatedNode = GrantingNode & Sending & Measured

type CallError = InvalidOption | LimitExceeded

/**
 * The calls that a relay's operator can make. To refer to a private room, use the name that `relayRoomName`
 * gives for it.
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
  /**
   * Ends all of a user's links to a room, and refuses the logins that they have used there. A new login lets them in.
   * Returns how many links to relays that ended, over all the relays that can be reached.
   */
  readonly kick: (room: string, user: string) => Effect.Effect<number, InvalidOption | LimitExceeded>
}

export interface OperatorHost {
  readonly authority: Authority
  /**
   * Returns the room's node, creating it if necessary, and keeps it until the scope closes. For a newly opened room, it
   * first gives the other relays time to send their state.
   */
  readonly enter: (room: string) => Effect.Effect<OperatedNode, LimitExceeded, Scope.Scope>
  /** Asks every other relay to open the room. */
  readonly summon: (room: string) => void
  /** How many bytes of published messages may wait for links in all rooms together, before `publish` waits too. */
  readonly maxOutboxBytes: number
}

/** Milliseconds between two looks at the outboxes, while they are full. */
const POLL = 50

/** How many links the room's relays have to clients that are logged in as the user, going by the relays' records. */
const linksOf = ({ directory, grants, time }: OperatedNode, user: string): number =>
  [...directory.all()]
    .filter(({ reachable, isRelay }) => reachable && isRelay)
    .flatMap(({ id }) => [...directory.linksOf(id)])
    .map(({ id, key }) => grants.ofRun(id, key.slice(id.length)))
    .filter((grant) => grant?.terms.user === user && grants.isLive(grant, time.now())).length

export const makeOperator = ({ authority, enter, summon, maxOutboxBytes }: OperatorHost): Operator => {
  const nodeFor = (room: string): Effect.Effect<OperatedNode, CallError, Scope.Scope> =>
    Effect.suspend(
      (): Effect.Effect<OperatedNode, CallError, Scope.Scope> =>
        (roomKeyOf(room) ? undefined : checkRoom(room)) ?? enter(room)
    )
  const publishing = warningOnce("A relay's publish", ["topic", "transient"])
  const outboxes = new Outboxes(maxOutboxBytes)
  return {
    publish: (room, data, options = {}) =>
      Effect.gen(function* () {
        const { topic, transient } = options
        if (roomKeyOf(room))
          return yield* invalid("room", "a public one, since a relay cannot seal a message for a private room")
        const node = yield* nodeFor(room)
        yield* settled(authority.vouchForSelf(node))
        while (outboxes.areFull) yield* Effect.sleep(POLL)
        const message = yield* publishing(options, node.send(data, { topic, transient }))
        outboxes.added(node, data.length)
        return message
      }).pipe(Effect.scoped),
    peers: Effect.fnUntraced(function* (room) {
      const { directory, grants, time, peers } = yield* nodeFor(room)
      // Until a node's state record has come, it may yet prove to be a relay. That goes for this relay's own too.
      const members = [...directory.all()].filter(
        (it) => it.reachable && directory.has(it.id, STATE) && !it.isRelay && !directory.isBarred(it)
      )
      // A client that publishes no presence is missing from the graph but can still read the room, so list it too.
      const silent = [...grants.all()].filter(
        (grant) =>
          grants.isLive(grant, time.now()) &&
          !grant.terms.server &&
          !(directory.get(grant.id)?.reachable && directory.has(grant.id, STATE))
      )
      const linked = new Set(yield* peers)
      return [
        ...members.map((listing) => ({ id: listing.id, grant: directory.grantOf(listing) })),
        ...silent.filter(({ id }) => linked.delete(id)).map((grant) => ({ id: grant.id, grant }))
      ].map(({ id, grant }) => ({ id, user: grant?.terms.user, info: grant?.info }))
    }, Effect.scoped),
    kick: Effect.fnUntraced(function* (room, user) {
      if (!isName(user)) return yield* invalid("user", "text of 1 to 255 bytes")
      if (!authority.guards) {
        return yield* new InvalidOption({
          option: "authorize",
          message: "This relay asks for no login, so it knows no users."
        })
      }
      const node = yield* nodeFor(room)
      const links = linksOf(node, user)
      yield* settled(authority.kick(node, user))
      summon(room)
      return links
    }, Effect.scoped)
  }
}
