/** The routes of the operator's API. The router, the checks of parameters and the OpenAPI description all come from here. */
import * as HttpApi from "@effect/platform/HttpApi"
import * as HttpApiEndpoint from "@effect/platform/HttpApiEndpoint"
import * as HttpApiGroup from "@effect/platform/HttpApiGroup"
import * as HttpApiSchema from "@effect/platform/HttpApiSchema"
import * as OpenApi from "@effect/platform/OpenApi"
import * as Schema from "effect/Schema"

const text = (description: string) => Schema.String.annotations({ description })
const whole = (description: string) => Schema.Number.annotations({ jsonSchema: { type: "integer", description } })

/** A number in a query. `minimum` is only for the description: the relay's own method refuses a smaller number. */
const wholeInQuery = (minimum: number, description: string) =>
  Schema.optional(
    Schema.transform(
      Schema.String.pipe(
        Schema.pattern(/^\d+$/, { message: () => "must be a whole number" }),
        Schema.annotations({ jsonSchema: { type: "integer", minimum, description } })
      ),
      Schema.Number,
      { decode: (digits) => Math.min(Number(digits), Number.MAX_SAFE_INTEGER), encode: String }
    )
  )

const Failure = Schema.Struct({ error: text("What went wrong, as a sentence.") }).annotations({ identifier: "Error" })

/** A handler fails with `{ status, error }`. The caller gets that status, and `{ error }`. */
const refusal = <const Status extends number>(status: Status, description: string) =>
  Schema.transform(Failure, Schema.Struct({ status: Schema.Literal(status), error: Schema.String }), {
    decode: ({ error }) => ({ status, error }),
    encode: ({ error }) => ({ error })
  }).annotations(HttpApiSchema.annotations({ status, description }))

const room = text("The room's name. For a private room, the name that relays know it by.")
const user = text("The user, as their login names them.")
const journal = text("The journal's name.")

/** An entry cannot have these ids, because in the URL that removes it they would be read as steps along the path. */
const DOT_SEGMENTS = [".", ".."]

/** A route that has this as its query refuses every parameter. One that has no query at all ignores them. */
const NoQuery = Schema.Struct({})

const Bytes = HttpApiSchema.Uint8Array().annotations({
  description: "Any bytes. They are taken as they are, whatever the content type.",
  jsonSchema: { type: "string", format: "binary" }
})

const stored = {
  id: text("Unique in the journal."),
  position: whole("1, 2, 3 and so on."),
  time: whole("When it was appended, in milliseconds since 1970.")
}

const Entry = Schema.Struct({
  ...stored,
  user: Schema.optional(text("The author. An entry of a guest or of the server has none.")),
  state: Schema.Literal("stored", "removed"),
  editedAt: Schema.optional(whole("When it was last edited, in milliseconds since 1970.")),
  text: Schema.optional(text("The content, if it is UTF-8.")),
  base64: Schema.optional(text("The content, if it is not UTF-8."))
}).annotations({
  identifier: "Entry",
  description: "An entry of a journal. It has no content if it was removed, or if the room is private."
})

const Peer = Schema.Struct({
  id: text("The peer's id."),
  user: Schema.optional(user),
  info: Schema.optional(
    Schema.Unknown.annotations({
      jsonSchema: {
        type: ["object", "array", "string", "number", "boolean", "null"],
        description: "The info of the peer's login."
      }
    })
  ),
  spectator: Schema.optional(Schema.Boolean.annotations({ description: "True for a spectator, and absent otherwise." }))
}).annotations({ identifier: "Peer" })

/** What the webhook posts. It is here to be described, and is no route of ours. */
const Changes = Schema.Struct({
  changes: Schema.Array(
    Schema.Struct({
      type: Schema.Literal("added", "edited", "removed", "reset"),
      room,
      journal,
      entry: Schema.optional(Entry)
    }).annotations({ identifier: "Change", description: "One change of a journal. A reset has no entry." })
  )
}).annotations({ identifier: "Changes" })

const rooms = HttpApiGroup.make("rooms", { topLevel: true })
  .add(
    HttpApiEndpoint.post("publish", "/api/rooms/:room/messages")
      .annotate(OpenApi.Summary, "Publish a message to a public room, as the server")
      .setPath(Schema.Struct({ room }))
      .setUrlParams(Schema.Struct({ topic: Schema.optional(text("The message's topic.")) }))
      .setPayload(Bytes)
      .addSuccess(Schema.Struct({ id: text("The message's id.") }))
  )
  .add(
    HttpApiEndpoint.get("peers", "/api/rooms/:room/peers")
      .annotate(OpenApi.Summary, "List a room's members and spectators")
      .setPath(Schema.Struct({ room }))
      .addSuccess(Schema.Array(Peer))
  )
  .add(
    HttpApiEndpoint.del("kick", "/api/rooms/:room/users/:user")
      .annotate(OpenApi.Summary, "Kick a user from a room, whether online or not")
      .setPath(Schema.Struct({ room, user }))
      .addSuccess(Schema.Struct({ kicked: user, links: whole("How many of the user's links were ended.") }))
  )
  .add(
    HttpApiEndpoint.post("sendToUser", "/api/rooms/:room/users/:user/messages")
      .annotate(OpenApi.Summary, "Send a direct message to each of a user's tabs in a public room, as the server")
      .setPath(Schema.Struct({ room, user }))
      .setUrlParams(NoQuery)
      .setPayload(Bytes)
      .addSuccess(Schema.Struct({ peers: whole("How many of the user's tabs it was sent to.") }))
  )

const journals = HttpApiGroup.make("journals", { topLevel: true })
  .add(
    HttpApiEndpoint.post("appendEntry", "/api/rooms/:room/journals/:journal")
      .annotate(OpenApi.Summary, "Append an entry to a journal of a public room, as the server")
      .setPath(Schema.Struct({ room, journal }))
      .setUrlParams(NoQuery)
      .setHeaders(
        Schema.Struct({
          "idempotency-key": Schema.optional(
            Schema.String.pipe(
              Schema.pattern(/^[ -~]{1,255}$/, {
                message: () => "must be 1 to 255 characters of printable ASCII",
                description: "The entry's id. With an id that the server has used, the first entry comes back."
              }),
              Schema.filter((key) => !DOT_SEGMENTS.includes(key), {
                message: () => 'must not be "." or ".."',
                jsonSchema: { not: { enum: DOT_SEGMENTS } }
              })
            )
          )
        })
      )
      .setPayload(Bytes)
      .addSuccess(Schema.Struct(stored))
  )
  .add(
    HttpApiEndpoint.get("listEntries", "/api/rooms/:room/journals/:journal")
      .annotate(OpenApi.Summary, "List a page of a journal's entries, in order of position")
      .setPath(Schema.Struct({ room, journal }))
      .setUrlParams(
        Schema.Struct({
          after: wholeInQuery(0, "Begin above this position. Without it, the page ends with the latest entry."),
          before: wholeInQuery(0, "Only entries whose position is below this."),
          limit: wholeInQuery(1, "The most entries to give. Default 50. A page has at most 1,000, or about 1 MiB.")
        })
      )
      .addSuccess(
        Schema.Struct({
          entries: Schema.Array(Entry),
          hasMore: Schema.Boolean.annotations({
            description: "Whether there are later entries if after is given, or else earlier ones."
          })
        })
      )
  )
  .add(
    HttpApiEndpoint.del("removeEntry", "/api/rooms/:room/journals/:journal/:id")
      .annotate(OpenApi.Summary, "Remove one entry, whoever wrote it")
      .setPath(Schema.Struct({ room, journal, id: text("The entry's id.") }))
      .setUrlParams(NoQuery)
      .addSuccess(Schema.Struct({ removed: text("The entry's id.") }))
  )
  .add(
    HttpApiEndpoint.del("eraseRoom", "/api/rooms/:room/journals")
      .annotate(OpenApi.Summary, "Erase everything that is stored for a room")
      .setPath(Schema.Struct({ room }))
      .setUrlParams(NoQuery)
      .addSuccess(Schema.Struct({ erased: room }))
  )
  .add(
    HttpApiEndpoint.del("removeUserEntries", "/api/users/:user/entries")
      .annotate(OpenApi.Summary, "Remove a user's entries in every room")
      .setPath(Schema.Struct({ user }))
      .setUrlParams(NoQuery)
      .addSuccess(Schema.Struct({ user, removed: whole("How many entries were removed.") }))
  )

/** Why a call can be refused, by its status. */
export const REFUSALS = {
  400: "A name or a parameter is wrong, or the call is not possible in this room or on this relay.",
  401: "The admin token is wrong or missing.",
  403: "The call is not allowed.",
  404: "There is no such entry, or the relay has no admin token.",
  409: "Another author has an entry with this id.",
  413: "The body is too large.",
  422: "A validator refused the content.",
  429: "This address has sent too many wrong tokens. Retry-After says how many seconds to wait.",
  503: "The relay is full or stopping, or cannot reach its database. Try again."
} as const

/** What a handler fails with. */
export interface Refusal {
  readonly status: keyof typeof REFUSALS
  readonly error: string
}

export const OperatorApi = HttpApi.make("floodmesh")
  .add(rooms)
  .add(journals)
  .addError(
    // `Object.entries` forgets that the keys are statuses.
    Schema.Union(...Object.entries(REFUSALS).map(([status, why]) => refusal(Number(status) as Refusal["status"], why)))
  )
  .annotate(HttpApi.AdditionalSchemas, [Changes])
  .annotate(OpenApi.Title, "The HTTP API of a floodmesh relay")
  .annotate(OpenApi.Version, "1")
  .annotate(OpenApi.Description, "Each call holds for the whole room, whichever relay is asked.")
  .annotate(OpenApi.Servers, [{ url: "/" }])
