/**
 * Runs the API's definition on Node's requests.
 *
 * The library's router has one answer for an unknown path, a wrong method and a name that cannot be decoded. It also
 * ends a path at `;`, and takes any parameter. So a request is first compared with the definition's routes here, which
 * gives each of those mistakes its own answer, and the router gets a URL that can be read in only one way.
 */
import type * as Http from "node:http"
import * as Headers from "@effect/platform/Headers"
import * as HttpApiBuilder from "@effect/platform/HttpApiBuilder"
import { HttpApiDecodeError } from "@effect/platform/HttpApiError"
import * as HttpRouter from "@effect/platform/HttpRouter"
import * as HttpServerRequest from "@effect/platform/HttpServerRequest"
import type { HttpServerResponse } from "@effect/platform/HttpServerResponse"
import type { Relay, RelayOptions } from "@floodmesh/core"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as SchemaAST from "effect/SchemaAST"
import { type Answer, NO_ROUTE, refusal, wrongMethod } from "./Answer.js"
import { OperatorApi, type Refusal } from "./ApiDefinition.js"
import { describeApi } from "./ApiDescription.js"
import { Body, handlersOf, type Limit } from "./ApiHandlers.js"
import { readBody } from "./Body.js"

export interface ApiRouter {
  /** The OpenAPI description. */
  readonly description: Answer
  /** Answers a request that has the token. `path` starts with `/api/`. */
  readonly answer: (request: Http.IncomingMessage, response: Http.ServerResponse, path: string) => Effect.Effect<Answer>
}

/** Core's default, which it does not export. */
const MAX_MESSAGE_BYTES = 2 ** 20

/** By default the router tidies slashes, ignores case, and finds no route for a name of over 100 characters. */
const STRICT = {
  ignoreTrailingSlash: false,
  ignoreDuplicateSlashes: false,
  caseSensitive: true,
  maxParamLength: Number.POSITIVE_INFINITY
}

const ROUTES = Object.values(OperatorApi.groups)
  .flatMap((group) => Object.values(group.endpoints))
  .map(({ method, path, urlParamsSchema }) => ({
    method,
    // An empty room gets through, so that the relay says what a room's name must be.
    pattern: new RegExp(`^${path.replace(":room", "[^/]*").replace(/:\w+/g, "[^/]+")}$`),
    parameters: Option.getOrUndefined<{ readonly ast: SchemaAST.AST }>(urlParamsSchema)?.ast
  }))
  .map((route) => ({
    ...route,
    parameters: route.parameters && SchemaAST.getPropertySignatures(route.parameters).map(({ name }) => String(name))
  }))

const wrongParameter = (names: ReadonlyArray<string>): Answer => {
  if (names.length === 0) return refusal(400, "This route takes no parameters.")
  return refusal(400, `The only ${names.length === 1 ? "parameter is" : "parameters are"} ${names.join(", ")}.`)
}

/** The URL to hand to the router, or the answer for a request that fits no route. */
const urlFor = (request: Http.IncomingMessage, path: string): Either.Either<string, Answer> => {
  const routes = ROUTES.filter(({ pattern }) => pattern.test(path))
  if (routes.length === 0) return Either.left(NO_ROUTE)
  const route = routes.find(({ method }) => method === request.method)
  if (route === undefined) return Either.left(wrongMethod(routes.map(({ method }) => method)))
  const parts = Either.try(() => path.split("/").map((part) => encodeURIComponent(decodeURIComponent(part))))
  if (Either.isLeft(parts)) return Either.left(refusal(400, "A name in the path must be percent-encoded UTF-8."))
  const { parameters } = route
  const given = new URLSearchParams(parameters && request.url?.replace(/^[^?]*/, ""))
  const query = new URLSearchParams()
  for (const [name, value] of given) {
    if (!parameters?.includes(name)) return Either.left(wrongParameter(parameters ?? []))
    if (!query.has(name)) query.set(name, value)
  }
  return Either.right(`${parts.right.join("/")}?${query}`)
}

/** Turns the library's report of a bad parameter into one sentence, like every other refusal. */
const plainErrors = HttpApiBuilder.middleware((app) =>
  Effect.mapError(app, (error: unknown) => {
    const [issue] = error instanceof HttpApiDecodeError ? error.issues : []
    return (issue ? { status: 400, error: `${issue.path.join(".")} ${issue.message}.` } : error) as never
  })
)

const answerOf = ({ status, body }: HttpServerResponse): Answer => ({
  status,
  json: body._tag === "Uint8Array" ? new TextDecoder().decode(body.body) : "null"
})

const failed = (cause: Cause.Cause<unknown>): Effect.Effect<Answer> =>
  Cause.isInterruptedOnly(cause)
    ? Effect.interrupt
    : Effect.as(
        Effect.logError("A call of the HTTP API failed.", cause),
        refusal(500, "The relay's log has the cause.")
      )

export const makeRouter = (relay: Relay, options: RelayOptions): Effect.Effect<ApiRouter> =>
  Effect.gen(function* () {
    const { maxMessageBytes = MAX_MESSAGE_BYTES, maxEntryBytes } = options
    const api = Layer.provide(HttpApiBuilder.api(OperatorApi), handlersOf(relay))
    const parts = Layer.mergeAll(api, plainErrors, HttpApiBuilder.Router.Live, HttpApiBuilder.Middleware.layer)
    const app = yield* HttpApiBuilder.httpApp.pipe(Effect.provide(parts), HttpRouter.withRouterConfig(STRICT))
    return {
      description: { status: 200, json: JSON.stringify(describeApi()) },
      answer: (request, response, path) => {
        const routed = urlFor(request, path)
        if (Either.isLeft(routed)) return Effect.succeed(routed.left)
        const read = (limit: Limit): Effect.Effect<Uint8Array, Refusal> => {
          const [name, max] =
            limit === "maxEntryBytes" && maxEntryBytes ? [limit, maxEntryBytes] : ["maxMessageBytes", maxMessageBytes]
          return Effect.flatMap(readBody(request, response, max), (data) =>
            data
              ? Effect.succeed(data)
              : Effect.fail({ status: 413, error: `The body is over ${name}, which is ${max}.` })
          )
        }
        // The URL is set afterwards, because `Request` would resolve a name such as `..` as a step up the path.
        const head = HttpServerRequest.fromWeb(new Request("http://relay", { method: request.method ?? "" })).modify({
          url: routed.right,
          headers: Headers.fromInput(request.headers)
        })
        // The app's type asks for a file system and the like, which only uploads of forms and files would use.
        return (app as Effect.Effect<HttpServerResponse, unknown, HttpServerRequest.HttpServerRequest>).pipe(
          Effect.provideService(HttpServerRequest.HttpServerRequest, head),
          Effect.provideService(Body, { read }),
          Effect.map(answerOf),
          Effect.catchAllCause(failed)
        )
      }
    }
  })
