/**
 * What the page asks of the server: `GET /ice`, `GET /relays`, and a `POST` to `/relays/stop` or `/relays/start` for
 * all relays, or to `/relays/NAME/stop` or `/relays/NAME/start` for one.
 */
import type * as Http from "node:http"
import * as Effect from "effect/Effect"
import { type Chain, RELAY_NAMES } from "./Chain.js"
import type { IceServersFor } from "./Stun.js"

/** A browser names the page behind every POST. Other programs name none, and cannot be tricked into sending one. */
const isCrossSite = ({ headers: { origin, host } }: Http.IncomingMessage): boolean =>
  origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`

const sendJson = (response: Http.ServerResponse, value: unknown): unknown =>
  response
    .writeHead(200, { "content-type": "application/json", "cache-control": "no-store" })
    .end(JSON.stringify(value))

/** Answers the request, or gives nothing if it is not for one of these paths. */
export const control = (
  chain: Chain,
  iceServersFor: IceServersFor,
  request: Http.IncomingMessage,
  response: Http.ServerResponse
): Effect.Effect<unknown> | undefined => {
  if (request.url === "/ice" && request.method === "GET") {
    return Effect.sync(() => sendJson(response, iceServersFor(request)))
  }
  const [found, asked, action] = /^\/relays(?:(?:\/(\w+))?\/(stop|start))?(?:\?|$)/.exec(request.url ?? "") ?? []
  const names = RELAY_NAMES.filter((name) => asked === undefined || name === asked)
  if (found === undefined || names.length === 0) return undefined

  const allow = action === undefined ? "GET" : "POST"
  if (request.method !== allow) return Effect.sync(() => response.writeHead(405, { allow }).end())
  if (isCrossSite(request)) {
    const text = "Only the demo's own page may use its relays' switches.\n"
    return Effect.sync(() => response.writeHead(403, { "content-type": "text/plain; charset=utf-8" }).end(text))
  }
  const change = action === undefined ? Effect.void : action === "stop" ? chain.stop(names) : chain.start(names)
  return Effect.map(Effect.zipRight(change, chain.list), (relays) => sendJson(response, relays))
}
