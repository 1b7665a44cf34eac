/**
 * What the operator of a relay can do to a room. Each call affects the whole room, including its clients on other
 * relays.
 */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { InvalidOption, invalid, LimitExceeded, type PublishError } from "../base/Errors.js"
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
import type { Census, WatchedNode } from "./Census.js"
import { Outboxes } from "./Outboxes.js"

/** The parts of a node that the operator's calls use. */
type OperatedNode = GrantingNode & Sending & Measured & WatchedNode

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
  /** Lists the members of a room, followed by its spectators, which are clients that only listen. */
  readonly peers: (room: string) => Effect.Effect<
    ReadonlyArray<{
      readonly id: PeerId
      readonly user: string | undefined
      readonly info: unknown
      /** Set only for a spectator. */
      readonly spectator?: true
    }>,
    InvalidOption | LimitExceeded
  >
  /**
   * Sends a direct message to each tab or device that a user has in a public room now, and returns how many there are.
   * They get the message with `server: true`. It is not resent if a link drops, so put anything that must arrive in a
   * journal. If a tab's connection is so far behind that the message cannot be queued within 10 seconds, the call fails
   * with `LimitExceeded`. The other tabs still get the message.
   */
  readonly sendToUser: (
    room: string,
    user: string,
    data: Uint8Array
  ) => Effect.Effect<{ readonly peers: number }, PublishError>
  /**
   * Closes all of a user's links to a room, and from then on refuses the logins that the user has used there. The user
   * can come back with a new login. Returns how many links were closed, over all the relays that can be reached. With a
   * database, the call returns once the kick is saved there. If the database is down, the kick takes effect all the
   * same and is saved later.
   */
  readonly kick: (room: string, user: string) => Effect.Effect<number, InvalidOption | LimitExceeded>
}

export interface OperatorHost {
  readonly authority: Authority
  /**
   * Returns the room's node, creating the room if necessary. The room stays open until the scope closes. If the room
   * was only just opened, the call first gives the other relays time to send us their state for it.
   */
  readonly enter: (room: string) => Effect.Effect<OperatedNode, LimitExceeded, Scope.Scope>
  readonly census: Census
  /** Asks every other relay to open the room. */
  readonly summon: (room: string) => void
  /**
   * The most bytes of published messages that may be queued for sending, in all rooms together. At this limit,
   * `publish` waits for space.
   */
  readonly maxOutboxBytes: number
  /**
   * Waits until all kicks so far are saved in the database, but gives up after a short time. It is unset if the relay
   * does not save kicks, for example because it has no database.
   */
  readonly kicksSaved: Effect.Effect<void> | undefined
}

/** While the send queues are full, a call that publishes checks for space at this interval, in milliseconds. */
const POLL = 50
/** The most milliseconds that a kick waits for other relays to count the user's listen-only clients. */
const COUNT_PATIENCE = 250

/** The most milliseconds that a message to a user waits for space in the send queue of one of their tabs. */
const SEND_PATIENCE = 10_000

/** Finds the members that are logged in as `user`. A member is listed once for each link that it has to a relay. */
const linksOf = ({ directory, grants, time }: OperatedNode, user: string): Array<{ readonly id: PeerId }> =>
  [...directory.all()]
    .filter(({ reachable, isRelay }) => reachable && isRelay)
    .flatMap(({ id }) => [...directory.linksOf(id)])
    .flatMap(({ id, key }) => grants.ofRun(id, key.slice(id.length)) ?? [])
    .filter((grant) => grant.terms.user === user && grants.isLive(grant, time.now()))

export const makeOperator = ({
  authority,
  enter,
  census,
  summon,
  maxOutboxBytes,
  kicksSaved
}: OperatorHost): Operator => {
  const nodeFor = (room: string): Effect.Effect<OperatedNode, CallError, Scope.Scope> =>
    Effect.suspend(
      (): Effect.Effect<OperatedNode, CallError, Scope.Scope> =>
        (roomKeyOf(room) ? undefined : checkRoom(room)) ?? enter(room)
    )
  const publishing = warningOnce("A relay's publish", ["topic", "transient"])
  const outboxes = new Outboxes(maxOutboxBytes)
  const checkUser = (user: string): InvalidOption | undefined => {
    const message = "This relay asks for no login, so it knows no users."
    if (!isName(user)) return invalid("user", "text of 1 to 255 bytes")
    return authority.guards ? undefined : new InvalidOption({ option: "authorize", message })
  }
  const speakerFor = Effect.fnUntraced(function* (room: string) {
    if (roomKeyOf(room))
      return yield* invalid("room", "a public one, since a relay cannot seal a message for a private room")
    const node = yield* nodeFor(room)
    yield* settled(authority.vouchForSelf(node))
    return node
  })
  const send = Effect.fnUntraced(function* (
    node: OperatedNode,
    data: Uint8Array,
    addressing: Parameters<Sending["send"]>[1]
  ) {
    while (outboxes.areFull) yield* Effect.sleep(POLL)
    const message = yield* node.send(data, addressing)
    outboxes.added(node, data.length)
    return message
  })
  return {
    publish: (room, data, options = {}) =>
      Effect.gen(function* () {
        const { topic, transient } = options
        return yield* publishing(options, send(yield* speakerFor(room), data, { topic, transient }))
      }).pipe(Effect.scoped),
    sendToUser: Effect.fnUntraced(function* (room, user, data) {
      const fault = checkUser(user)
      if (fault !== undefined) return yield* fault
      const node = yield* speakerFor(room)
      const spectators = yield* census.ask(node, user)
      const ids = new Set([...linksOf(node, user), ...spectators].map(({ id }) => id))
      // Each tab is served by itself, so that one on a slow connection does not hold up the others.
      const toTab = (to: PeerId): Effect.Effect<Option.Option<Message>, PublishError> =>
        Effect.timeoutOption(send(node, data, { to }), SEND_PATIENCE)
      const missed = (yield* Effect.forEach(ids, toTab, { concurrency: "unbounded" })).filter(Option.isNone).length
      if (missed === 0) return { peers: ids.size }
      const message = `The message was not sent to ${missed} of the user's ${ids.size} tabs, since too many earlier messages are still waiting.`
      return yield* new LimitExceeded({ limit: "maxOutboxBytes", max: node.settings.maxOutboxBytes, message })
    }, Effect.scoped),
    peers: Effect.fnUntraced(function* (room) {
      const node = yield* nodeFor(room)
      const { directory, grants, time, peers } = node
      const spectators = yield* census.ask(node)
      // Only a node's presence state says whether it is a relay or a member. So leave out any node whose state we do
      // not have yet, even if it is our own node.
      const members = [...directory.all()].filter(
        (it) => it.reachable && directory.has(it.id, STATE) && !it.isRelay && !directory.isBarred(it)
      )
      // A client that publishes no presence is not among `members`, but it can still read the room, so list it too.
      const silent = [...grants.all()].filter(
        (grant) =>
          grants.isLive(grant, time.now()) &&
          !grant.terms.server &&
          !grant.terms.spectator &&
          !(directory.get(grant.id)?.reachable && directory.has(grant.id, STATE))
      )
      const linked = new Set(yield* peers)
      const listed = [
        ...members.map((listing) => ({ id: listing.id, grant: directory.grantOf(listing) })),
        ...silent.filter(({ id }) => linked.delete(id)).map((grant) => ({ id: grant.id, grant }))
      ].map(({ id, grant }) => ({ id, user: grant?.terms.user, info: grant?.info }))
      const byId = new Map(spectators.map(({ id, user, info }) => [id, { id, user, info, spectator: true as const }]))
      return [...listed, ...byId.values()]
    }, Effect.scoped),
    kick: Effect.fnUntraced(function* (room, user) {
      const fault = checkUser(user)
      if (fault !== undefined) return yield* fault
      const node = yield* nodeFor(room)
      const members = linksOf(node, user).length
      // `kick` returns how many links it closed, including those of the user's listen-only clients on other relays. So
      // we must count those clients before the kick disconnects them. But a slow relay must not hold up the kick, so we
      // kick after a brief wait even if the count is not complete.
      const spectators = yield* Effect.fork(census.ask(node, user))
      const counted = yield* Effect.timeoutOption(Fiber.join(spectators), COUNT_PATIENCE)
      const dates = counted._tag === "Some" ? counted.value.flatMap(({ grantedAt }) => grantedAt ?? []) : []
      yield* settled(authority.kick(node, user, dates))
      summon(room)
      if (kicksSaved !== undefined) yield* kicksSaved
      return members + (yield* Fiber.join(spectators)).length
    }, Effect.scoped)
  }
}
