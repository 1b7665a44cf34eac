/** The HTTP side of the relays' switches: `GET /relays`, `POST /relays/NAME/stop` and `POST /relays/NAME/start`. */
import type * as Http from "node:http"
import * as Effect from "effect/Effect"
import { type Chain, RELAY_NAMES } from "./Chain.js"

/** A browser names the page behind every POST. Other programs name none, and cannot be tricked into sending one. */
const isCrossSite = ({ headers: { origin, host } }: Http.IncomingMessage): boolean =>
  origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`

/** Answers the request, or gives nothing if it is not for one of these paths. */
export const control = (
  chain: Chain,
  request: Http.IncomingMessage,
  response: Http.ServerResponse
): Effect.Effect<unknown> | undefined => {
  const [found, asked, action] = /^\/relays(?:\/(\w+)\/(stop|start))?(?:\?|$)/.exec(request.url ?? "") ?? []
  const name = RELAY_NAMES.find((name) => name === asked)
  if (found === undefined || name !== asked) return undefined

  const allow = name === undefined ? "GET" : "POST"
  if (request.method !== allow) return Effect.sync(() => response.writeHead(405, { allow }).end())
  if (isCrossSite(request)) {
    const text = "Only the demo's own page may use its relays' switches.\n"
    return Effect.sync(() => response.writeHead(403, { "content-type": "text/plain; charset=utf-8" }).end(text))
  }
  const change = name === undefined ? Effect.void : action === "stop" ? chain.stop(name) : chain.start(name)
  return Effect.map(Effect.zipRight(change, chain.list), (relays) =>
    response
      .writeHead(200, { "content-type": "application/json", "cache-control": "no-store" })
      .end(JSON.stringify(relays))
  )
}
