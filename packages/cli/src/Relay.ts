import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import type { InvalidOption } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { holding, secretIn, wholeNumber } from "./Arguments.js"
import { openStorage, storage } from "./Database.js"
import { Failure, misuse } from "./Failure.js"
import { authorizeBy, jwt } from "./JwtOptions.js"
import { limits } from "./Limits.js"
import { logs } from "./Logs.js"
import { connectNats, nats } from "./Nats.js"
import { print } from "./Output.js"
import { stopSignal, TERMINATED } from "./Signal.js"
import { webhook, webhookAt } from "./Webhook.js"
import { warnOfUnknownVariables } from "./Words.js"

const port = wholeNumber("port", 0, 65_535).pipe(
  Options.withDescription("Default 4700; 0 picks a free one."),
  Options.withDefault(4700)
)

const host = Options.text("host").pipe(
  Options.withDescription("The address to listen on. Default 127.0.0.1; 0.0.0.0 lets other machines in."),
  Options.withDefault("127.0.0.1")
)

const path = Options.text("path").pipe(
  Options.withPseudoName("PATH"),
  Options.withDescription("The path under which the rooms are, such as /mesh. Default /."),
  Options.withDefault("/")
)

const metricsPort = wholeNumber("metrics-port", 0, 65_535).pipe(
  Options.withDescription("Serve /metrics on this port, and not on the clients' port."),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

const trustProxy = wholeNumber("trust-proxy", 0, 255).pipe(
  Options.withDescription(
    "How many entries your proxies add to X-Forwarded-For, from which a client's address is then read."
  ),
  Options.withDefault(0)
)

const peers = Options.text("peer").pipe(
  Options.withPseudoName("URL"),
  Options.withDescription("Another relay's base URL. Both need the same FLOODMESH_RELAY_TOKEN."),
  Options.repeated
)

/** A path or a wildcard is refused, since it would promise a match that the `Origin` header cannot give. */
const isSite = (text: string): boolean => /^[^/]+:\/\/[^/?#@*\\]+\/?$/.test(text) && URL.canParse(text)

/** As a browser spells it. `URL.origin` is "null" for the schemes of extensions and app shells. */
const originOf = (text: string): string => {
  const { protocol, host } = new URL(text)
  return `${protocol}//${host}`.toLowerCase()
}

const origins = Options.text("origin").pipe(
  Options.withPseudoName("URL"),
  Options.withDescription("A site whose pages may connect. Default: every site."),
  Options.repeated,
  holding("origin", "a site with no path or wildcard, such as https://app.example", (sites) => sites.every(isSite)),
  Options.map((sites) => (sites.length === 0 ? undefined : sites.map(originOf)))
)

const flags = { port, host, path, metricsPort, trustProxy, peers, origins, jwt, nats, storage, webhook, limits, logs }

const FLAG_OF: Readonly<Record<string, string>> = {
  path: "--path",
  keep: "--keep",
  metricsPort: "--metrics-port",
  adminToken: "FLOODMESH_ADMIN_TOKEN",

  "webhook.secret": "FLOODMESH_WEBHOOK_SECRET"
}

/** The relay checks these values, and its sentence starts with its own name for the option. */
const asMisuse = (error: InvalidOption): Effect.Effect<never, InvalidOption | Failure> => {
  const flag = FLAG_OF[error.option]
  return flag ? misuse(error.message.replace(error.option, flag)) : error
}

const warnIfSet = (variable: string, why: string): Effect.Effect<void> =>
  process.env[variable] === undefined ? Effect.void : Effect.logWarning(`${variable} is ignored: ${why}.`)

export const relay = Command.make("relay", flags, ({ jwt, nats, storage, webhook, limits, logs, ...options }) => {
  let beforeExit: Effect.Effect<void> = Effect.void
  const serve = Effect.gen(function* () {
    yield* warnOfUnknownVariables
    yield* warnIfSet("FLOODMESH_SECRET", "it makes a client's room private, and a relay needs none")
    yield* warnIfSet(
      "FLOODMESH_LOGIN",
      "it is a client's login; a relay asks for one with FLOODMESH_JWT_SECRET or --jwks"
    )
    const onNats = nats.urls.length > 0
    if (onNats && options.peers.length > 0) return yield* misuse("--peer and --nats exclude each other.")
    const authorize = yield* authorizeBy(jwt)
    const adminToken = yield* secretIn("FLOODMESH_ADMIN_TOKEN")
    // Version 0.1.0 did not read the token beside --nats, so an empty one must go on working there.
    const token = onNats && !process.env.FLOODMESH_RELAY_TOKEN ? undefined : yield* secretIn("FLOODMESH_RELAY_TOKEN")
    if (onNats && authorize && token === undefined) {
      return yield* misuse("--nats with logins needs FLOODMESH_RELAY_TOKEN, set to the same secret on every relay.")
    }
    if (limits.maxFailedLogins !== undefined && !authorize) {
      return yield* misuse("--limit maxFailedLogins needs FLOODMESH_JWT_SECRET or --jwks.")
    }
    if (options.peers.length > 0 && token === undefined) {
      return yield* new Failure({
        message: "--peer needs FLOODMESH_RELAY_TOKEN, set to the same secret on both relays."
      })
    }
    if (webhook !== undefined && storage.location === undefined) return yield* misuse("--webhook needs --database.")
    if (webhook === undefined) yield* warnIfSet("FLOODMESH_WEBHOOK_SECRET", "there is no --webhook")
    const receiver = webhook === undefined ? undefined : yield* webhookAt(webhook)
    // Loaded here, so that the clients do not pay for it at start-up.
    const { WebSocketRelay } = yield* Effect.promise(() => import("@floodmesh/transport-ws/server"))
    // Opened before the relay, so that it closes after the relay has finished its writes.
    const stored = yield* openStorage(storage, limits)
    const upstream = yield* connectNats(nats)
    const { url, metricsUrl, drain } = yield* WebSocketRelay.make({
      ...limits,
      ...options,
      ...stored,
      authorize,
      adminToken,
      webhook: receiver,
      token,
      upstream
    }).pipe(Effect.catchTag("InvalidOption", asMisuse))
    if (metricsUrl !== undefined) yield* Effect.logInfo(`metrics on ${metricsUrl}`)
    beforeExit = drain
    yield* print(`listening on ${url}\n`)
    return yield* Effect.never
  })
  // SIGINT comes from someone at a terminal, who does not want to wait.
  const stop = Effect.flatMap(stopSignal, (status) => (status === TERMINATED ? beforeExit : Effect.void))
  return Effect.scoped(Effect.raceFirst(stop, serve)).pipe(Effect.provide(logs))
}).pipe(
  Command.withDescription(
    "Serve rooms over WebSocket until SIGINT or SIGTERM. A variable such as FLOODMESH_PORT stands in for each flag."
  )
)
