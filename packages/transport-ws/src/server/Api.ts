/**
 * The door to the operator's calls over HTTP: it picks out their requests, and checks the admin token. The routes
 * behind it are loaded only for a relay that has such a token, since they bring `@effect/platform` with them.
 */
import { createHash, timingSafeEqual } from "node:crypto"
import type * as Http from "node:http"
import { InvalidOption, type Relay, type RelayOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { type Answer, NO_ROUTE, refusal, send, wrongMethod } from "./Answer.js"
import { callerOf } from "./Caller.js"
import { Guesses } from "./Guesses.js"
import type { ListenOptions } from "./ListenOptions.js"
import type { Handler } from "./Pages.js"
import { pathOf } from "./Request.js"

interface ApiOptions extends ListenOptions, RelayOptions {
  readonly adminToken?: Redacted.Redacted<string> | undefined
  readonly upstream?: unknown
}

const UNAUTHORIZED = refusal(401, "Send the admin token, as Authorization: Bearer TOKEN.", {
  "www-authenticate": 'Bearer realm="floodmesh"'
})

const tooManyGuesses = (seconds: number): Answer =>
  refusal(429, `This address has sent too many wrong tokens; try again in ${seconds} s.`, {
    "retry-after": `${seconds}`
  })

const DESCRIPTION = "/api/openapi.json"

/** The API's paths. */
const OURS = /^\/api\/((rooms|users)\/.*\/|openapi\.json$)/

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

/** Makes the check of the token, which gives the refusal for a request that does not pass. */
const guard = (
  adminToken: Redacted.Redacted<string>,
  trustProxy: number | undefined
): ((request: Http.IncomingMessage) => Answer | undefined) => {
  const expected = digest(Redacted.value(adminToken))
  const guesses = new Guesses()
  return (request) => {
    const { source = "" } = callerOf(request, trustProxy)
    // The token is not looked at during the wait. If the right one got through, guessing could simply go on.
    const wait = guesses.waitOf(source, performance.now())
    if (wait > 0) return tooManyGuesses(Math.ceil(wait / 1000))
    const [, bearer = ""] = /^Bearer +(.*)/i.exec(request.headers.authorization ?? "") ?? []
    if (timingSafeEqual(digest(bearer), expected)) return undefined
    // A request with no token, as from a health check or a web page, is no guess.
    if (bearer !== "") guesses.wrong(source, performance.now())
    return UNAUTHORIZED
  }
}

const answerer = Effect.fnUntraced(function* (relay: Relay, options: ApiOptions) {
  if (options.adminToken === undefined) return () => Effect.succeed(NO_ROUTE)
  const refusalOf = guard(options.adminToken, options.trustProxy)
  const { makeRouter } = yield* Effect.promise(() => import("./ApiRouter.js"))
  const router = yield* makeRouter(relay, options)
  return (request: Http.IncomingMessage, response: Http.ServerResponse, path: string): Effect.Effect<Answer> => {
    // The description is the same for every relay and holds no secret, so tools may fetch it without the token.
    if (path === DESCRIPTION)
      return Effect.succeed(request.method === "GET" ? router.description : wrongMethod(["GET"]))
    const refused = refusalOf(request)
    return refused ? Effect.succeed(refused) : router.answer(request, response, path)
  }
})

/** Takes the API's requests, at the root and under `path`. Without an `adminToken` each gets 404. */
export const operatorApi = (relay: Relay, options: ApiOptions): Effect.Effect<Handler> =>
  Effect.map(answerer(relay, options), (answer) => (request, response) => {
    const whole = pathOf(request)
    const path = [options.path?.replace(/\/+$/, "") ?? "", ""]
      .filter((base) => whole.startsWith(base))
      .map((base) => whole.slice(base.length))
      .find((path) => OURS.test(path))
    if (path === undefined) return undefined
    return Effect.map(answer(request, response, path), (it) => send(request, response, it))
  })
