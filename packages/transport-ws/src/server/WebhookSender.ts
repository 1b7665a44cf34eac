/**
 * Posts a batch of changes, signed by the Standard Webhooks scheme. It makes one attempt. The relay calls it for one
 * batch at a time, and calls it again after a failure.
 */
import { createHmac, randomUUID } from "node:crypto"
import { unescape as percentDecode } from "node:querystring"
import * as FetchHttpClient from "@effect/platform/FetchHttpClient"
import * as HttpClient from "@effect/platform/HttpClient"
import type { HttpClientError } from "@effect/platform/HttpClientError"
import * as HttpClientRequest from "@effect/platform/HttpClientRequest"
import type { StoredChange } from "@floodmesh/core"
import * as Clock from "effect/Clock"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { entryToJson } from "../Json.js"

/** It has no `cause`, because the client's errors hold the whole request, and the relay logs this one. */
class WebhookError extends Data.TaggedError("WebhookError")<{ readonly message: string }> {}

const failure = (what: string): WebhookError => new WebhookError({ message: `the webhook's receiver ${what}` })

/** `fetch` fails with "fetch failed", and the `cause` of that has the reason. */
const unreachable = (error: HttpClientError): WebhookError => {
  const { code, message = "no connection" } = Object(Object(error.cause).cause)
  if (message === "bad port") return failure("is on a port that fetch refuses to use, such as 6000; give it another")
  return failure(`cannot be reached (${code ?? message})`)
}

/** `fetch` refuses a URL with credentials, so they move to a header. */
const requestTo = (url: URL): HttpClientRequest.HttpClientRequest => {
  const request = HttpClientRequest.post(`${url.origin}${url.pathname}${url.search}`, {
    headers: { "user-agent": "floodmesh" }
  })
  if (url.username === "" && url.password === "") return request
  const credentials = Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString("base64")
  return HttpClientRequest.setHeader(request, "authorization", `Basic ${credentials}`)
}

/** Gives the status. The answer's body is never read: closing the scope cuts off whatever has not arrived yet. */
const statusOf = (request: HttpClientRequest.HttpClientRequest): Effect.Effect<number, HttpClientError> =>
  HttpClient.HttpClient.pipe(
    Effect.flatMap((client) => HttpClient.withScope(client).execute(request)),
    Effect.map(({ status }) => status),
    Effect.scoped,
    Effect.provide(FetchHttpClient.layer),
    Effect.provideService(FetchHttpClient.RequestInit, { redirect: "manual" }),
    // A span would record the URL, whose path or query may be a secret.
    Effect.withTracerEnabled(false)
  )

const bodyOf = (changes: ReadonlyArray<StoredChange>): string =>
  JSON.stringify({
    changes: changes.map((change) =>
      change.type === "reset" ? change : { ...change, entry: entryToJson(change.entry) }
    )
  })

/** Makes an `onChanges` that succeeds if the receiver answers with a status of 2xx within `timeout` milliseconds. */
export const webhookSender = (
  url: URL,
  key: Uint8Array,
  timeout: number
): ((changes: ReadonlyArray<StoredChange>) => Effect.Effect<void, WebhookError>) => {
  const target = requestTo(url)
  /** The last request, until it has succeeded. A retry keeps the id, so that the receiver can recognise it. */
  let unconfirmed: { readonly id: string; readonly body: string } | undefined
  return Effect.fnUntraced(function* (changes) {
    const body = bodyOf(changes)
    const id = unconfirmed?.body === body ? unconfirmed.id : `msg_${randomUUID()}`
    unconfirmed = { id, body }
    const timestamp = Math.floor((yield* Clock.currentTimeMillis) / 1000)
    const signature = createHmac("sha256", key).update(`${id}.${timestamp}.`).update(body).digest("base64")
    const status = yield* target.pipe(
      HttpClientRequest.setHeaders({
        "webhook-id": id,
        "webhook-timestamp": `${timestamp}`,
        "webhook-signature": `v1,${signature}`
      }),
      HttpClientRequest.bodyText(body, "application/json"),
      statusOf,
      Effect.mapError(unreachable),
      Effect.timeoutFail({ duration: timeout, onTimeout: () => failure(`did not answer within ${timeout / 1000} s`) })
    )
    if (status >= 300) {
      return yield* failure(`answered ${status}${status < 400 ? ", and redirects are not followed" : ""}`)
    }
    unconfirmed = undefined
  })
}
