/** The relay's `--nats` options, and the connection that they describe. */
import { readFile } from "node:fs/promises"
import * as Options from "@effect/cli/Options"
import type { InvalidOption, TransportService } from "@floodmesh/core"
import type { NatsError } from "@floodmesh/transport-nats"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { Failure, USAGE_STATUS } from "./Failure.js"

interface NatsOptions {
  readonly urls: ReadonlyArray<string>
  readonly creds: string | undefined
  readonly ca: string | undefined
  readonly prefix: string | undefined
}

const optional = (name: string, value: string, description: string): Options.Options<string | undefined> =>
  Options.text(name).pipe(
    Options.withPseudoName(value),
    Options.withDescription(description),
    Options.optional,
    Options.map(Option.getOrUndefined)
  )

export const nats = {
  urls: Options.text("nats").pipe(
    Options.withPseudoName("URL"),
    Options.withDescription("A server of the NATS cluster that joins the relays, as nats://host:4222 or tls://host."),
    Options.repeated
  ),
  creds: optional("nats-creds", "FILE", "A NATS credentials file."),
  ca: optional("nats-ca", "FILE", "The PEM certificates to trust for NATS. It makes TLS a must."),
  prefix: optional("nats-prefix", "SUBJECT", "The start of every NATS subject. Default floodmesh.")
}

/** The path is not quoted, since a slip can put the file's content in its place. */
const read = (flag: string, path: string | undefined): Effect.Effect<Buffer | undefined, Failure> =>
  Effect.tryPromise({
    try: async () => (path === undefined ? undefined : readFile(path)),
    catch: (error) => new Failure({ message: `Cannot read the file that ${flag} names: ${Object(error).code}.` })
  })

/** Connects if there is a URL. Only then is the NATS client loaded. */
export const connectNats = (
  options: NatsOptions
): Effect.Effect<TransportService | undefined, Failure | InvalidOption | NatsError, Scope.Scope> =>
  Effect.gen(function* () {
    const { urls, prefix } = options
    if (urls.length === 0) {
      const stray = (["creds", "ca", "prefix"] as const).find((name) => options[name] !== undefined)
      return stray && (yield* new Failure({ message: `--nats-${stray} needs --nats.`, status: USAGE_STATUS }))
    }
    const creds = yield* read("--nats-creds", options.creds)
    const ca = yield* read("--nats-ca", options.ca)
    const { NatsTransport } = yield* Effect.promise(() => import("@floodmesh/transport-nats"))
    const { credsAuthenticator } = yield* Effect.promise(() => import("@nats-io/transport-node"))
    const client = {
      ...(creds && { authenticator: credsAuthenticator(creds) }),
      ...(ca && { tls: { ca: ca.toString() } })
    }
    return yield* NatsTransport.make({ urls, prefix, client })
  })
