/** The transport's options: declared, defaulted and checked. No message quotes a value, which may hold a password. */
import { InvalidOption, warnOfUnknownOptions } from "@floodmesh/core"
import type { NodeConnectionOptions } from "@nats-io/transport-node"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Predicate from "effect/Predicate"

/** Which NATS to use. */
export interface NatsTransportOptions {
  /** Servers of one cluster, as `nats://host:4222`, or `tls://` to insist on TLS. `user:password@` or `token@` logs in. */
  readonly urls: ReadonlyArray<string>
  /** The start of every subject, which keeps deployments on one NATS apart. Default `floodmesh`. */
  readonly prefix?: string | undefined
  /**
   * The most bytes in one NATS message, 1024 or more. Larger frames are sent in pieces. Set it to the smallest
   * `max_payload` of any leaf node or gateway between the relays. Default, and most: that of the server that is dialled.
   */
  readonly maxPayload?: number | undefined
  /** Options of the official client, such as `authenticator` and `tls`. */
  readonly client?: Omit<NodeConnectionOptions, "servers"> | undefined
}

/** The options, checked and with their defaults. */
export interface Settings {
  /** Names NATS in logs and events. It holds no login. */
  readonly address: string
  readonly prefix: string
  /** Infinite if only the server sets a limit. */
  readonly maxPayload: number
  readonly client: NodeConnectionOptions
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean]

const { isBoolean, isFunction, isNumber, isRecord, isString } = Predicate
const FLAG: Rule = ["true or false", isBoolean]
const FLAG_OR_CALLBACK: Rule = ["true, false or a function", Predicate.or(isBoolean, isFunction)]
const CALLBACK: Rule = ["a function", isFunction]
const TEXT: Rule = ["a string", isString]
const LOGIN: Rule = ["a string, so unwrap a Redacted with Redacted.value", Predicate.or(isString, isFunction)]
const COUNT: Rule = ["a number, 0 or more", (value) => isNumber(value) && value >= 0]
// A timer that is set for longer fires at once.
const MILLIS: Rule = ["a number of milliseconds, from 0 to 2147483647", (n) => isNumber(n) && n >= 0 && n < 2 ** 31]

/** Every option that the official client reads. Its types leave out the last two. */
const CLIENT: Record<Exclude<keyof NodeConnectionOptions, "servers"> | "closeTimeout" | "pendingLimit", Rule> = {
  authenticator: ["a function or an array of them, as from credsAuthenticator", (it) => [it].flat().every(isFunction)],
  debug: FLAG_OR_CALLBACK,
  ignoreAuthErrorAbort: FLAG,
  ignoreClusterUpdates: FLAG,
  inboxPrefix: TEXT,
  maxPingOut: COUNT,
  maxReconnectAttempts: ["a number, or -1 for no limit", (value) => isNumber(value) && value >= -1],
  name: TEXT,
  noAsyncTraces: FLAG,
  noEcho: FLAG,
  noRandomize: FLAG,
  pass: LOGIN,
  pedantic: FLAG,
  pingInterval: MILLIS,
  port: ["left out: put the port in urls", (value) => !value],
  reconnect: FLAG,
  reconnectDelayHandler: CALLBACK,
  reconnectJitter: MILLIS,
  reconnectJitterTLS: MILLIS,
  reconnectTimeWait: MILLIS,
  reconnectToServer: CALLBACK,
  resolve: FLAG,
  timeout: MILLIS,
  tls: ["an object, such as { caFile }", Predicate.or(isRecord, isBoolean)],
  token: LOGIN,
  user: LOGIN,
  verbose: FLAG,
  waitOnFirstConnect: FLAG_OR_CALLBACK,
  closeTimeout: MILLIS,
  pendingLimit: COUNT
}

const invalid = (option: string, expected: string): InvalidOption =>
  new InvalidOption({ option, message: `${option} must be ${expected}.` })

const parseUrl = (text: string): Either.Either<URL, InvalidOption> => {
  const url = URL.canParse(text) ? new URL(text) : undefined
  const decodes = Either.isRight(Either.try(() => decodeURIComponent(`${url?.username}:${url?.password}`)))
  const message =
    "A NATS URL must look like nats://host:4222 or tls://host, with one server and a percent-encoded login."
  return url && ["nats:", "tls:"].includes(url.protocol) && /^[^,]+$/.test(url.hostname) && url.port !== "0" && decodes
    ? Either.right(url)
    : Either.left(new InvalidOption({ option: "urls", message }))
}

const loginOf = ({ username, password }: URL): NodeConnectionOptions => {
  if (username === "") return {}
  const user = decodeURIComponent(username)
  return password === "" ? { token: user } : { user, pass: decodeURIComponent(password) }
}

/** A warning for each part of the URLs, or of the login, that has no effect. */
const ignored = (first: URL, urls: ReadonlyArray<URL>, client: NodeConnectionOptions): ReadonlyArray<string> => {
  const login = ({ username, password }: URL): string => `${username}:${password}`
  return [
    urls.some(({ pathname, search, hash }) => !["", "/"].includes(pathname + search + hash)) &&
      "What follows the host and port of a NATS URL is ignored. To keep deployments apart, set a prefix.",
    urls.some((url) => ![":", login(first)].includes(login(url))) &&
      "A login in any NATS URL but the first is ignored. That of the first is used for every server.",
    (first.password || client.pass) &&
      !client.user &&
      "A NATS password without a user is ignored. Give both, or give a token."
  ].filter((warning): warning is string => Boolean(warning))
}

/** Fails on a value that cannot be meant, and warns of what has no effect. */
export const resolve = (options: NatsTransportOptions): Effect.Effect<Settings, InvalidOption> =>
  Effect.gen(function* () {
    yield* warnOfUnknownOptions("NatsTransport", options ?? {}, ["urls", "prefix", "maxPayload", "client"])
    const urls = yield* Either.all(Array.isArray(options?.urls) ? options.urls.map(parseUrl) : [])
    const [first] = urls
    if (first === undefined) return yield* invalid("urls", 'an array that names a server, as ["nats://host:4222"]')
    const { prefix = "floodmesh" } = options
    if (!isString(prefix) || !/^[\w-]+(\.[\w-]+)*$/.test(prefix) || prefix.length > 255) {
      return yield* invalid("prefix", "up to 255 letters, digits, _ and -, with single dots between words, as app.blue")
    }
    const { maxPayload = Number.POSITIVE_INFINITY } = options
    if (options.maxPayload !== undefined && !(Number.isSafeInteger(maxPayload) && maxPayload >= 1024)) {
      return yield* invalid("maxPayload", "a whole number of bytes, 1024 or more")
    }

    const given: unknown = options.client ?? {}
    if (!isRecord(given)) return yield* invalid("client", "an object with options of the NATS client")
    yield* warnOfUnknownOptions("NatsTransport's client", given, Object.keys(CLIENT))
    for (const [name, [expected, holds]] of Object.entries(CLIENT)) {
      if (!Predicate.isNullable(given[name]) && !holds(given[name])) return yield* invalid(`client.${name}`, expected)
    }
    const secure = urls.some(({ protocol }) => protocol === "tls:")
    const client: NodeConnectionOptions = {
      name: "floodmesh",
      noEcho: true,
      maxReconnectAttempts: -1,
      ignoreAuthErrorAbort: true,
      pingInterval: 5000,
      timeout: 10_000,
      ...(secure && { tls: {} }),
      ...loginOf(first),
      // An option that is `undefined` must not undo a default, least of all the TLS that a URL insists on.
      ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
      servers: urls.map(({ host }) => host)
    }
    if (secure && !client.tls) return yield* invalid("client.tls", "an object or left out, since a URL says tls://")
    yield* Effect.forEach(ignored(first, urls, client), (warning) => Effect.logWarning(warning))
    return { address: `${first.protocol}//${first.host}`, prefix, maxPayload, client }
  })
