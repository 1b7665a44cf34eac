import { InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import { connect, type NatsConnection, type NodeConnectionOptions, type Status } from "@nats-io/transport-node"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { carry } from "./Room.js"

/** The first connection to NATS failed. Later ones are retried for ever. */
export class NatsError extends Data.TaggedError("NatsError")<{ readonly message: string; readonly cause: unknown }> {}

/** Which NATS to use. */
export interface NatsTransportOptions {
  /** Servers of one cluster, as `nats://host:4222`, or `tls://` to insist on TLS. `user:password@` or `token@` logs in. */
  readonly urls: ReadonlyArray<string>
  /** The start of every subject, which keeps deployments on one NATS apart. Default `floodmesh`. */
  readonly prefix?: string | undefined
  /** Options of the official client, such as `authenticator` and `tls`. */
  readonly client?: Omit<NodeConnectionOptions, "servers"> | undefined
}

/** The pause before a room's link is attached again. */
const REOPEN = 250

const parseUrl = (text: string): Either.Either<URL, InvalidOption> => {
  const url = URL.canParse(text) ? new URL(text) : undefined
  const decodes = Either.isRight(Either.try(() => decodeURIComponent(`${url?.username}:${url?.password}`)))
  // The text is not quoted, since it may hold a password.
  return url !== undefined && ["nats:", "tls:"].includes(url.protocol) && url.hostname !== "" && decodes
    ? Either.right(url)
    : Either.left(new InvalidOption({ option: "urls", message: "A NATS URL must look like nats://host:4222." }))
}

const loginOf = ({ username, password }: URL): NodeConnectionOptions => {
  if (username === "") return {}
  const user = decodeURIComponent(username)
  return password === "" ? { token: user } : { user, pass: decodeURIComponent(password) }
}

/** Waits a moment for the last goodbyes to leave. */
const close = (connection: NatsConnection): Effect.Effect<void> =>
  Effect.promise(async () => {
    const patience = new Promise((resolve) => setTimeout(resolve, 1000).unref())
    await Promise.race([connection.flush().catch(() => {}), patience])
    await connection.close()
  })

const make = (options: NatsTransportOptions): Effect.Effect<TransportService, InvalidOption | NatsError, Scope.Scope> =>
  Effect.gen(function* () {
    const { prefix = "floodmesh" } = options
    const urls = yield* Either.all(options.urls.map(parseUrl))
    const [first] = urls
    if (first === undefined) return yield* new InvalidOption({ option: "urls", message: "urls must name a server." })
    if (!/^[\w-]+(\.[\w-]+)*$/.test(prefix) || prefix.length > 255) {
      return yield* new InvalidOption({ option: "prefix", message: "prefix must be a short subject with no wildcard." })
    }
    const address = `${first.protocol}//${first.host}`
    const settings: NodeConnectionOptions = {
      name: "floodmesh",
      noEcho: true,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 500,
      ignoreAuthErrorAbort: true,
      pingInterval: 5000,
      timeout: 10_000,
      ...(urls.some(({ protocol }) => protocol === "tls:") && { tls: {} }),
      ...loginOf(first),
      ...options.client,
      servers: urls.map(({ host }) => host)
    }
    const connection = yield* Effect.acquireRelease(
      Effect.tryPromise({
        try: () => connect(settings),
        catch: (cause) =>
          new NatsError({ message: `Cannot connect to NATS at ${address}: ${Object(cause).message}.`, cause })
      }),
      close
    )

    const up = yield* Effect.makeLatch(true)
    const down = yield* Effect.makeLatch(false)
    const follow = (status: Status): Effect.Effect<unknown> => {
      if (status.type === "disconnect") return Effect.all([up.close, down.open, Effect.logWarning("NATS is lost")])
      if (status.type === "reconnect") return Effect.all([down.close, up.open, Effect.logInfo("NATS is back")])
      return status.type === "error" ? Effect.logWarning(`NATS reports: ${status.error.message}`) : Effect.void
    }
    // The iterator ends with the connection, and returning from it earlier would wait for that.
    const statuses = connection.status()[Symbol.asyncIterator]()
    yield* Stream.fromAsyncIterable({ [Symbol.asyncIterator]: () => ({ next: () => statuses.next() }) }, String).pipe(
      Stream.runForEach(follow),
      Effect.annotateLogs({ address }),
      Effect.interruptible,
      Effect.forkScoped
    )
    return Transport.of({
      open: (host) =>
        up
          .whenOpen(Effect.raceFirst(carry(connection, prefix, address, host), down.await))
          .pipe(
            Effect.zipRight(Effect.sleep(REOPEN)),
            Effect.forever,
            Effect.interruptible,
            Effect.forkScoped,
            Effect.asVoid
          )
    })
  })

/** A bus for each room on one NATS connection. A connection does not hear itself, so give each node or relay its own. */
export const NatsTransport = {
  /** Connects for as long as the scope lives. Pass the result to a relay as its `upstream`. */
  make,
  layer: (options: NatsTransportOptions): Layer.Layer<Transport, InvalidOption | NatsError> =>
    Layer.scoped(Transport, make(options))
}
