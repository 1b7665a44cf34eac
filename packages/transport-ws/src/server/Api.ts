/** The operator's calls over HTTP, for callers that have the admin token. */
import { createHash, timingSafeEqual } from "node:crypto"
import type * as Http from "node:http"
import { InvalidOption, type PublishError, type Relay, type RelayOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Redacted from "effect/Redacted"
import { endWith, readBody } from "./Body.js"
import { callerOf } from "./Caller.js"
import { Guesses } from "./Guesses.js"
import type { ListenOptions } from "./ListenOptions.js"
import type { Handler } from "./Pages.js"
import { pathOf } from "./Request.js"

interface ApiOptions extends ListenOptions, RelayOptions {
  readonly adminToken?: Redacted.Redacted<string> | undefined
  readonly upstream?: unknown
}

interface Answer {
  readonly status: number
  readonly body: unknown
  readonly headers?: Http.OutgoingHttpHeaders
}

const ok = (body: unknown): Answer => ({ status: 200, body })

const refusal = (status: number, error: string, headers: Http.OutgoingHttpHeaders = {}): Answer => ({
  status,
  body: { error },
  headers
})

const NO_ROUTE = refusal(404, "There is no such route.")
const UNAUTHORIZED = refusal(401, "Send the admin token, as Authorization: Bearer TOKEN.", {
  "www-authenticate": 'Bearer realm="floodmesh"'
})

const tooManyGuesses = (seconds: number): Answer =>
  refusal(429, `This address has sent too many wrong tokens; try again in ${seconds} s.`, {
    "retry-after": `${seconds}`
  })

const STATUSES: Readonly<Record<PublishError["_tag"], number>> = {
  InvalidOption: 400,
  Forbidden: 403,
  InvalidMessage: 422,
  LimitExceeded: 503,
  NodeStopped: 503
}

/** The method of each route, by what follows the room. */
const METHODS: ReadonlyArray<readonly [rest: RegExp, method: string]> = [
  [/^messages$/, "POST"],
  [/^peers$/, "GET"],
  [/^users\/[^/]+$/, "DELETE"]
]

/** Core's default, which it does not export. */
const MAX_MESSAGE_BYTES = 2 ** 20

/** Digests have one length, so comparing them in constant time gives away not even the token's. */
const digest = (text: string): Buffer => createHash("sha256").update(text).digest()

/** Fails for an `adminToken` that could not work or that anyone could guess, and warns if messages will lack their mark. */
export const checkApiOptions = (options: ApiOptions): Effect.Effect<void, InvalidOption> => {
  const { adminToken, server, upstream, token } = options
  if (adminToken === undefined) return Effect.void
  const invalid = (rest: string): InvalidOption =>
    new InvalidOption({ option: "adminToken", message: `adminToken ${rest}.` })
  const text: unknown = Redacted.isRedacted(adminToken) && Redacted.value(adminToken)
  if (typeof text !== "string") return invalid("must be text, wrapped in Redacted.make")
  if (!/^[!-~]+$/.test(text)) return invalid("must be printable ASCII with no white space, to fit in an HTTP header")
  if (/<redacted>|^(undefined|null)$/.test(text)) return invalid("must be the secret itself, and not a placeholder")
  if (server) {
    return invalid("needs a port of the relay's own; on your server, call publish, peers and kick from your own routes")
  }
  return upstream && !token
    ? Effect.logWarning(
        "Clients of other relays will not see the API's messages marked as the server's; give every relay the same token (FLOODMESH_RELAY_TOKEN)."
      )
    : Effect.void
}

/** Takes the requests for `/api/rooms/ROOM/...`, at the root and under `path`. Without an `adminToken` each gets 404. */
export const operatorApi = (relay: Relay, options: ApiOptions): Handler => {
  const { adminToken, maxMessageBytes = MAX_MESSAGE_BYTES } = options
  const expected = adminToken && digest(Redacted.value(adminToken))
  const guesses = new Guesses()

  const answer = Effect.fnUntraced(function* (
    request: Http.IncomingMessage,
    response: Http.ServerResponse,
    route: string
  ) {
    if (expected === undefined) return NO_ROUTE
    const { source = "" } = callerOf(request, options.trustProxy)
    // The token is not looked at during the wait. If the right one got through, guessing could simply go on.
    const wait = guesses.waitOf(source, performance.now())
    if (wait > 0) return tooManyGuesses(Math.ceil(wait / 1000))
    const [, bearer = ""] = /^Bearer +(.*)/i.exec(request.headers.authorization ?? "") ?? []
    if (!timingSafeEqual(digest(bearer), expected)) {
      // A request with no token, as from a health check or a web page, is no guess.
      if (bearer !== "") guesses.wrong(source, performance.now())
      return UNAUTHORIZED
    }
    const [, method] = METHODS.find(([rest]) => rest.test(route.slice(route.indexOf("/") + 1))) ?? []
    if (method === undefined) return NO_ROUTE
    if (request.method !== method) return refusal(405, `Use ${method}.`, { allow: method })
    const names = Either.try(() => route.split("/").map(decodeURIComponent))
    if (Either.isLeft(names)) return refusal(400, "A name in the path must be percent-encoded UTF-8.")
    const [room = "", , user = ""] = names.right
    if (method === "GET") return ok(yield* relay.peers(room))
    if (method === "DELETE") return ok({ kicked: user, links: yield* relay.kick(room, user) })
    const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ""))
    if ([...query.keys()].some((name) => name !== "topic")) return refusal(400, "The only parameter is topic.")
    const data = yield* readBody(request, response, maxMessageBytes)
    if (data === undefined) return refusal(413, `The body is over maxMessageBytes, which is ${maxMessageBytes}.`)
    return ok({ id: (yield* relay.publish(room, data, { topic: query.get("topic") ?? undefined })).id })
  })

  return (request, response) => {
    const path = pathOf(request)
    const start = [options.path?.replace(/\/+$/, "") ?? "", ""]
      .map((base) => `${base}/api/rooms/`)
      .find((start) => path.startsWith(start) && path.includes("/", start.length))
    if (start === undefined) return undefined
    return answer(request, response, path.slice(start.length)).pipe(
      Effect.catchAll((error) => Effect.succeed(refusal(STATUSES[error._tag], error.message))),
      Effect.andThen(({ status, body, headers }) => {
        const text = `${JSON.stringify(body)}\n`
        const about = { "content-type": "application/json", "content-length": Buffer.byteLength(text) }
        endWith(request, response.writeHead(status, { ...about, "cache-control": "no-store", ...headers }), text)
      })
    )
  }
}
