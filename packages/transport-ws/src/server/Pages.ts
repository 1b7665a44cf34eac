/** Answers plain HTTP requests on a port of our own. */
import type * as Http from "node:http"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { pathOf } from "./Request.js"

/** The answer at each path. Text alone has the status 200. */
export type Pages = Readonly<Record<string, Effect.Effect<string | Reply>>>

/** Gives the effect that answers a request, or nothing if the request is not its own. It must send any `100 Continue`. */
export type Handler = (request: Http.IncomingMessage, response: Http.ServerResponse) => Effect.Effect<void> | undefined

/** An answer whose body is plain text. */
export interface Reply {
  readonly status: number
  readonly text: string
  readonly headers?: Http.OutgoingHttpHeaders
}

/** For a path that has nothing. */
export const NOT_FOUND: Reply = { status: 404, text: "Not found.\n" }

/** OPTIONS is answered like GET, since HAProxy's health checks use it by default. */
const METHODS = ["GET", "HEAD", "OPTIONS"]

const NOT_ALLOWED: Reply = { status: 405, text: "Use GET.\n", headers: { allow: METHODS.join(", ") } }

/** Serves what `handler` takes, the pages, and `otherwise` at every other path. */
export const servePages = (
  server: Http.Server,
  pages: Pages,
  otherwise: Reply,
  handler?: Handler
): Effect.Effect<void, never, Scope.Scope> =>
  Effect.map(FiberSet.makeRuntime(), (run) => {
    const byPath = new Map(Object.entries(pages))
    const serve = (request: Http.IncomingMessage, response: Http.ServerResponse): void => {
      const send = ({ status, text, headers }: Reply): void => {
        const body = { "content-type": "text/plain; charset=utf-8", "content-length": Buffer.byteLength(text) }
        response.writeHead(status, { ...body, ...headers }).end(text)
      }
      const page = byPath.get(pathOf(request))
      const handled = handler?.(request, response)
      if (handled !== undefined) run(Effect.interruptible(handled))
      else if (page === undefined) send(otherwise)
      else if (!METHODS.includes(request.method ?? "")) send(NOT_ALLOWED)
      else run(Effect.map(page, (reply) => send(typeof reply === "string" ? { status: 200, text: reply } : reply)))
    }
    // Without a listener for `checkContinue`, Node would invite a body before we have seen its length.
    server.on("request", serve).on("checkContinue", serve)
  })
