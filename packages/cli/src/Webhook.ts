/** The relay's `--webhook`. The URL may hold a password, so it is never quoted. */
import * as Options from "@effect/cli/Options"
import type { WebSocketRelayOptions } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { checked, secretIn } from "./Arguments.js"
import { type Failure, misuse } from "./Failure.js"

export const webhook: Options.Options<string | undefined> = checked(
  "webhook",
  "an http:// or https:// URL",
  (text) => /^https?:\/\//i.test(text) && URL.canParse(text)
).pipe(
  Options.withPseudoName("URL"),
  Options.withDescription("Post every change of every journal to this URL, signed with FLOODMESH_WEBHOOK_SECRET."),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

/** The relay's option for this URL, with the secret from the environment. */
export const webhookAt = (url: string): Effect.Effect<WebSocketRelayOptions["webhook"], Failure> =>
  Effect.flatMap(secretIn("FLOODMESH_WEBHOOK_SECRET"), (secret) =>
    secret === undefined
      ? misuse('--webhook needs FLOODMESH_WEBHOOK_SECRET; make one with echo "whsec_$(openssl rand -base64 32)".')
      : Effect.succeed({ url, secret })
  )
