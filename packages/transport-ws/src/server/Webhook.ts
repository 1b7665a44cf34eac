/** The relay's option `webhook`. The code that sends is loaded only for a relay that has one. */
import { InvalidOption, type RelayOptions, warnOfUnknownOptions } from "@floodmesh/core"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"

/** Where a relay posts the changes of its journals. */
export interface WebhookOptions {
  /** An `http://` or `https://` URL. A user and a password in it are sent as Basic authentication. */
  readonly url: string
  /** The key that signs each request: `whsec_`, and then at least 24 random bytes in base64. */
  readonly secret: Redacted.Redacted<string>
  /** How long the receiver has to answer, before the request counts as failed and is sent again. Default 15 seconds, and at most 30. */
  readonly timeout?: Duration.DurationInput | undefined
}

/** The shortest key that the Standard Webhooks specification allows. */
const MIN_KEY_BYTES = 24
/** The relay itself waits no longer than this for one batch, in milliseconds. */
const MAX_TIMEOUT = 30_000

/** The sentence quotes no value, because the URL may hold a password too. */
const invalid = (option: string, rest: string): InvalidOption =>
  new InvalidOption({ option, message: `${option} ${rest}.` })

/** The key in a secret. Only base64 that every receiver's library reads in the same way is taken. */
const keyIn = (secret: string): Buffer | undefined => {
  const base64 = secret.replace(/^whsec_/, "")
  const key = Buffer.from(base64, "base64")
  return key.length >= MIN_KEY_BYTES && key.toString("base64") === base64 ? key : undefined
}

/** Checks `webhook`, and gives the `onChanges` that posts to it. Without one, it gives the relay's own `onChanges`. */
export const changesHook = (
  options: RelayOptions & { readonly webhook?: WebhookOptions | undefined }
): Effect.Effect<RelayOptions["onChanges"], InvalidOption> =>
  Effect.gen(function* () {
    const { webhook, onChanges, database } = options
    if (webhook === undefined) return onChanges
    if (typeof webhook !== "object" || webhook === null) return yield* invalid("webhook", "must be { url, secret }")
    yield* warnOfUnknownOptions("A webhook", webhook, ["url", "secret", "timeout"])
    const url = URL.canParse(webhook.url) ? new URL(webhook.url) : undefined
    if (url === undefined || !/^https?:$/.test(url.protocol)) {
      return yield* invalid("webhook.url", "must be an http:// or https:// URL")
    }
    const secret: unknown = Redacted.isRedacted(webhook.secret) && Redacted.value(webhook.secret)
    if (typeof secret !== "string") return yield* invalid("webhook.secret", "must be text, wrapped in Redacted.make")
    const key = keyIn(secret)
    if (key === undefined) {
      const example = 'echo "whsec_$(openssl rand -base64 32)"'
      return yield* invalid(
        "webhook.secret",
        `must be whsec_ and at least ${MIN_KEY_BYTES} bytes in base64, as from ${example}`
      )
    }
    const timeout = Option.match(Duration.decodeUnknown(webhook.timeout ?? 15_000), {
      onNone: () => 0,
      onSome: Duration.toMillis
    })
    if (!(timeout > 0 && timeout <= MAX_TIMEOUT))
      return yield* invalid("webhook.timeout", "must be a time above 0 and up to 30 seconds")
    if (database === undefined) return yield* invalid("webhook", "needs a database, whose journals it reports")
    if (onChanges !== undefined) {
      return yield* invalid("webhook", "excludes onChanges, because a database records the progress of only one")
    }
    const { webhookSender } = yield* Effect.promise(() => import("./WebhookSender.js"))
    return webhookSender(url, key, timeout)
  })
