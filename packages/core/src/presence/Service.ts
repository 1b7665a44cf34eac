import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Equal from "effect/Equal"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { Forbidden, invalid, Malformed, misfit, type NodeStopped, type PublishError } from "../base/Errors.js"
import { reuse } from "../base/Reuse.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { dropped, perNode, type Reporting } from "../node/Node.js"
import { isName } from "../node/Options.js"
import type { PeerId } from "../wire/Bytes.js"
import { parseJson } from "./Json.js"
import { liveRosterOf, type PresenceNode } from "./LiveRoster.js"
import { encodeJson } from "./PeerState.js"
import { presenceOf } from "./Presence.js"

const SERVICES = "services"

/** A peer's offer of a service. */
export interface ServiceRecord<A> {
  /** The node that offers the service. */
  readonly peer: PeerId
  /** The version of the service that the peer has. */
  readonly version: number
  /** The details that the peer advertised, decoded with the service's schema. */
  readonly fields: A
}

/**
 * A kind of service that peers can offer and look for. Its queries return every offer that has this `type` and whose
 * fields fit the schema, whatever the offer's version.
 */
export interface Service<A> {
  /** The name under which peers advertise this service and look it up. */
  readonly type: string
  /** The version that this node advertises. Queries also return offers of other versions. */
  readonly version: number
  /** Offers the service from this node until the scope closes. A node may make several offers of the same service. */
  readonly advertise: (fields: A) => Effect.Effect<void, PublishError, Broadcast | Scope.Scope>
  /**
   * Returns the offers of this service whose fields match `where`. It first waits until the node knows who is online.
   */
  readonly find: (where?: Partial<A>) => Effect.Effect<ReadonlyArray<ServiceRecord<A>>, NodeStopped, Broadcast>
  /** Returns the first offer of this service whose fields match `where`, waiting until there is one. */
  readonly first: (where?: Partial<A>) => Effect.Effect<ServiceRecord<A>, NodeStopped, Broadcast>
  /** A stream of the offers whose fields match `where`: the current list, and then a new list after each change. */
  readonly changes: (where?: Partial<A>) => Stream.Stream<ReadonlyArray<ServiceRecord<A>>, never, Broadcast>
}

const ServiceEntry = Schema.Struct({ type: Schema.String, version: Schema.Int, fields: Schema.Unknown })
const ServiceEntries = Schema.Array(ServiceEntry)
type ServiceEntry = typeof ServiceEntry.Type

const parseEntries = (bytes: Uint8Array): ReadonlyArray<ServiceEntry> | Malformed => {
  const json = parseJson(bytes)
  return Schema.is(ServiceEntries)(json) ? json : new Malformed({ message: "it is not a list of services" })
}

const ownEntries = /* @__PURE__ */ perNode(() => new Set<ServiceEntry>())

const advertise = (node: PresenceNode, entry: ServiceEntry): Effect.Effect<void, PublishError, Scope.Scope> => {
  if (node.settings.spectator) {
    const message = "A spectator cannot advertise a service, since nobody sees it."
    return Effect.fail(new Forbidden({ topic: undefined, message }))
  }
  const entries = ownEntries(node)
  const publish = liveRosterOf(node).update(SERVICES, () =>
    encodeJson("The list of services", ServiceEntries, [...entries])
  )
  const withdraw = Effect.suspend(() => (entries.delete(entry) ? Effect.ignore(publish) : Effect.void))
  const offer = Effect.zipRight(
    Effect.sync(() => entries.add(entry)),
    Effect.onError(publish, () => withdraw)
  )
  return Effect.acquireRelease(offer, () => withdraw)
}

/** Defines a kind of service. Its fields must be encodable as JSON. */
const make = <A, I>(type: string, version: number, schema: Schema.Schema<A, I>): Service<A> => {
  const decoded = new WeakMap<ServiceEntry, ServiceRecord<A> | undefined>()
  const read = (node: Reporting, peer: PeerId, entry: ServiceEntry): ServiceRecord<A> | undefined => {
    if (decoded.has(entry)) return decoded.get(entry)
    const fields = Either.try({ try: () => Schema.decodeUnknownSync(schema)(entry.fields), catch: Object })
    if (Either.isLeft(fields) && entry.version === version) {
      node.report(dropped("invalid", misfit(`The service ${type} of ${peer}`, fields.left).message, peer))
    }
    decoded.set(entry, Either.isRight(fields) ? { peer, version: entry.version, fields: fields.right } : undefined)
    return decoded.get(entry)
  }
  const query = (node: PresenceNode, where: Partial<A> = {}): ReadonlyArray<ServiceRecord<A>> => {
    const { roster } = liveRosterOf(node)
    const matches = (fields: A): boolean =>
      Object.entries(where).every(([name, wanted]) => Equal.equals(reuse(wanted, Object(fields)[name]), wanted))
    return [...roster.peers.keys()].flatMap((peer) => {
      const entries = node.directory.fact(peer, SERVICES, parseEntries)?.value ?? []
      const records = entries.flatMap((entry) => (entry.type === type && read(node, peer, entry)) || [])
      return records.filter(({ fields }) => matches(fields))
    })
  }
  const node = Effect.map(Broadcast, (broadcast) => nodeOf(broadcast))
  const changes: Service<A>["changes"] = (where) =>
    Stream.flatMap(node, (node) => Stream.map(liveRosterOf(node).facts.watched.changes, () => query(node, where))).pipe(
      Stream.changesWith((before, after) => reuse(before, after) === before)
    )
  return {
    type,
    version,
    changes,
    advertise: Effect.fnUntraced(function* (value) {
      if (!isName(type)) return yield* invalid("type", "text of 1 to 255 bytes")
      if (!Number.isSafeInteger(version)) return yield* invalid("version", "a whole number")
      const fields = yield* Either.mapLeft(Schema.encodeEither(schema)(value), (cause) => misfit(type, cause))
      yield* advertise(yield* node, { type, version, fields })
    }),
    find: (where) => Effect.flatMap(node, (node) => Effect.map(presenceOf(node).ready, () => query(node, where))),
    first: (where) =>
      Stream.runHead(Stream.flattenIterables(changes(where))).pipe(
        Effect.flatten,
        Effect.orElse(() => Effect.flatMap(node, ({ whyStopped }) => whyStopped()))
      )
  }
}

/** Defines kinds of service. A node's offers are shared through presence, and disappear when the node goes offline. */
export const Service: { readonly make: typeof make } = { make }
