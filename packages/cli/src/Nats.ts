/** The relay's `--nats` options, and the connection that they describe. */
import { readFileSync, statSync } from "node:fs"
import * as Options from "@effect/cli/Options"
import { InvalidOption, type TransportService } from "@floodmesh/core"
import type { NatsError } from "@floodmesh/transport-nats"
import type { Authenticator, NodeConnectionOptions } from "@nats-io/transport-node"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import * as Runtime from "effect/Runtime"
import type * as Scope from "effect/Scope"
import { holding } from "./Arguments.js"
import { Failure, USAGE_STATUS } from "./Failure.js"
import { bytesIn } from "./Limits.js"

interface NatsOptions {
  readonly urls: ReadonlyArray<string>
  readonly creds: string | undefined
  readonly ca: string | undefined
  readonly prefix: string | undefined
  readonly maxPayload: number | undefined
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
  prefix: optional("nats-prefix", "SUBJECT", "The start of every NATS subject. Default floodmesh."),
  maxPayload: optional(
    "nats-max-payload",
    "SIZE",
    "The smallest max_payload of any NATS server between the relays. Default: that of the server that is dialled."
  ).pipe(
    Options.map((text) => (text === undefined ? undefined : bytesIn(text))),
    holding(
      "nats-max-payload",
      "a size of 1KiB or more, such as 65536 or 64KiB",
      (bytes) => bytes === undefined || (Number.isSafeInteger(bytes) && bytes >= 1024)
    )
  )
}

const CREDS = "a user's JWT and seed, as `nsc generate creds` writes them"
const CERTIFICATES = "PEM certificates, which start with -----BEGIN CERTIFICATE-----"

/**
 * Reads a flag's file, and gives a function that reads it again for each connection. While the file is missing or not
 * `usable`, that gives the last good text. The path is never quoted, since a slip can put the content in its place.
 */
const renewable = (
  flag: string,
  path: string,
  expected: string,
  usable: (text: string) => boolean
): Effect.Effect<() => string, InvalidOption> =>
  Effect.gen(function* () {
    const invalid = (message: string): InvalidOption => new InvalidOption({ option: flag, message })
    const read = (): Either.Either<string, InvalidOption> =>
      Either.try({
        // The client's parser of credentials wants every line, the last too, to end in a bare line feed.
        try: () => `${readFileSync(path, "utf8").replaceAll("\r", "")}\n`,
        catch: (error) => invalid(`Cannot read the file that ${flag} names: ${Object(error).code}.`)
      }).pipe(Either.filterOrLeft(usable, () => invalid(`The file that ${flag} names must hold ${expected}.`)))
    let text = yield* read()
    // A pipe can be read only once.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return () => text
    const log = Runtime.runFork(yield* Effect.runtime())
    let failing = false
    return () => {
      const next = read()
      if (Either.isRight(next)) {
        text = next.right
        if (failing) log(Effect.logInfo(`The file that ${flag} names is usable again.`))
      } else if (!failing) log(Effect.logWarning(`${next.left.message} What it last held is used meanwhile.`))
      failing = Either.isLeft(next)
      return text
    }
  })

/** Connects if there is a URL. Only then is the NATS client loaded. */
export const connectNats = (
  options: NatsOptions
): Effect.Effect<TransportService | undefined, Failure | InvalidOption | NatsError, Scope.Scope> =>
  Effect.gen(function* () {
    const { urls, prefix, maxPayload } = options
    if (urls.length === 0) {
      const flags = { creds: options.creds, ca: options.ca, prefix, "max-payload": maxPayload }
      const stray = Object.entries(flags).find(([, value]) => value !== undefined)
      return stray && (yield* new Failure({ message: `--nats-${stray[0]} needs --nats.`, status: USAGE_STATUS }))
    }
    const { NatsTransport } = yield* Effect.promise(() => import("@floodmesh/transport-nats"))
    const { credsAuthenticator } = yield* Effect.promise(() => import("@nats-io/transport-node"))
    const client: NodeConnectionOptions = {}
    if (options.creds !== undefined) {
      const logIn = (text: string): Authenticator => credsAuthenticator(Buffer.from(text))
      const creds = yield* renewable("--nats-creds", options.creds, CREDS, (text) =>
        Either.isRight(Either.try(() => logIn(text)("any nonce")))
      )
      client.authenticator = (...challenge) => logIn(creds())(...challenge)
    }
    if (options.ca !== undefined) {
      const ca = yield* renewable("--nats-ca", options.ca, CERTIFICATES, (text) => text.includes("CERTIFICATE-----"))
      client.tls = {
        // The client reads this property at each handshake.
        get ca() {
          return ca()
        }
      }
    }
    return yield* NatsTransport.make({ urls, prefix, maxPayload, client })
  })
