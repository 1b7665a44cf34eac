/** An answer of the operator's API. Each is one line of JSON that must not be cached. */
import type * as Http from "node:http"
import { endWith } from "./Body.js"

export interface Answer {
  readonly status: number
  readonly json: string
  readonly headers?: Http.OutgoingHttpHeaders
}

export const refusal = (status: number, error: string, headers: Http.OutgoingHttpHeaders = {}): Answer => ({
  status,
  json: JSON.stringify({ error }),
  headers
})

export const NO_ROUTE: Answer = refusal(404, "There is no such route.")

export const wrongMethod = (methods: ReadonlyArray<string>): Answer =>
  refusal(405, `Use ${methods.join(" or ")}.`, { allow: methods.join(", ") })

export const send = (request: Http.IncomingMessage, response: Http.ServerResponse, answer: Answer): void => {
  const text = `${answer.json}\n`
  const about = { "content-type": "application/json", "content-length": Buffer.byteLength(text) }
  response.writeHead(answer.status, { ...about, "cache-control": "no-store", ...answer.headers })
  endWith(request, response, text)
}
