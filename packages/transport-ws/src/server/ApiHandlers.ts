/** What each route of the operator's API asks of the relay, and the status for each way in which that can fail. */
import * as HttpApiBuilder from "@effect/platform/HttpApiBuilder"
import type { JournalError, PublishError, Relay } from "@floodmesh/core"
import type { DatabaseError } from "@floodmesh/core/database"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { entryToJson } from "../Json.js"
import { OperatorApi, type Refusal } from "./ApiDefinition.js"

/** The option that bounds a body. */
export type Limit = "maxMessageBytes" | "maxEntryBytes"

/**
 * Reads the body of the request that is being answered. The library's own reader chooses a decoder by the content type,
 * and knows nothing of `100 Continue`, so the routes with a body use this one.
 */
export class Body extends Context.Reference<Body>()("@floodmesh/transport-ws/Body", {
  defaultValue: (): { readonly read: (limit: Limit) => Effect.Effect<Uint8Array, Refusal> } => ({
    read: () => Effect.dieMessage("No request is being answered.")
  })
}) {}

const body = (limit: Limit): Effect.Effect<Uint8Array, Refusal> => Effect.flatMap(Body, ({ read }) => read(limit))

const STATUSES: Readonly<Record<(PublishError | DatabaseError)["_tag"] | JournalError["code"], Refusal["status"]>> = {
  InvalidOption: 400,
  NoDatabase: 400,
  Forbidden: 403,
  NotFound: 404,
  Conflict: 409,
  InvalidMessage: 422,
  LimitExceeded: 503,
  NodeStopped: 503,
  DatabaseError: 503
}

const call = <A>(effect: Effect.Effect<A, PublishError | JournalError | DatabaseError>): Effect.Effect<A, Refusal> =>
  Effect.mapError(effect, (error) => ({
    status: STATUSES[error._tag === "JournalError" ? error.code : error._tag],
    error: error.message
  }))

export const handlersOf = (relay: Relay) =>
  Layer.merge(
    HttpApiBuilder.group(OperatorApi, "rooms", (routes) =>
      routes
        .handleRaw("publish", ({ path, urlParams }) =>
          Effect.flatMap(body("maxMessageBytes"), (data) => call(relay.publish(path.room, data, urlParams)))
        )
        .handle("peers", ({ path }) => call(relay.peers(path.room)))
        .handle("kick", ({ path: { room, user } }) =>
          Effect.map(call(relay.kick(room, user)), (links) => ({ kicked: user, links }))
        )
        .handleRaw("sendToUser", ({ path }) =>
          Effect.flatMap(body("maxMessageBytes"), (data) => call(relay.sendToUser(path.room, path.user, data)))
        )
    ),
    HttpApiBuilder.group(OperatorApi, "journals", (routes) =>
      routes
        .handleRaw("appendEntry", ({ path, headers }) =>
          Effect.flatMap(body("maxEntryBytes"), (data) =>
            call(relay.appendEntry(path.room, path.journal, data, { id: headers["idempotency-key"] }))
          )
        )
        .handle("listEntries", ({ path, urlParams }) =>
          Effect.map(call(relay.listEntries(path.room, path.journal, urlParams)), ({ entries, hasMore }) => ({
            entries: entries.map(entryToJson),
            hasMore
          }))
        )
        .handle("removeEntry", ({ path: { room, journal, id } }) =>
          Effect.as(call(relay.removeEntry(room, journal, id)), { removed: id })
        )
        .handle("eraseRoom", ({ path: { room } }) => Effect.as(call(relay.eraseRoom(room)), { erased: room }))
        .handle("removeUserEntries", ({ path: { user } }) =>
          Effect.map(call(relay.removeUserEntries(user)), ({ removed }) => ({ user, removed }))
        )
    )
  )
