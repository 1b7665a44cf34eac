import * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"
import type { Answer } from "../base/Answer.js"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { isGenerated } from "../crypto/Secret.js"
import { BATCH_BYTES } from "../link/Session.js"
import type { Login } from "../link/Transport.js"
import { type PeerId, utf8 } from "../wire/Bytes.js"
import { MAX_NAME_BYTES, MAX_TTL } from "../wire/Packet.js"
import type { Validators } from "./Message.js"

/** The bounds and timings of a node, or of each room of a relay. */
export interface Limits {
  /**
   * How long a message with a custom `seqno` is remembered, to drop duplicates of it. The time counts from when its
   * last copy arrived. Default 10 seconds.
   */
  readonly maxAge?: Duration.DurationInput | undefined
  /**
   * The maximum number of entries in the cache that detects duplicate messages. Any number of consecutive messages from
   * one publisher take just one entry. Each message with a custom `seqno` takes its own. Default 100,000.
   */
  readonly maxSize?: number | undefined
  /** The largest payload of a message, in bytes. Every node of a room needs the same value. Default 1 MiB. */
  readonly maxMessageBytes?: number | undefined
  /**
   * The size limit, in bytes, for one frame (the unit of data that a transport carries). The default is 128 KiB plus
   * either `maxMessageBytes` or 64 KiB, whichever is larger. The limit cannot be set below that default.
   */
  readonly maxFrameBytes?: number | undefined
  /** How many bytes of published messages may be queued for sending before `publish` starts to wait. Default 4 MiB. */
  readonly maxOutboxBytes?: number | undefined
  /** How many bytes may be queued for a slow subscriber before its oldest messages are dropped. Default 64 MiB. */
  readonly maxSubscriberBytes?: number | undefined
  /**
   * The most bytes of recent packets that the node stores. It keeps packets until slow links can take them, and so that
   * peers can fetch the ones that they missed. Default 64 MiB.
   */
  readonly maxStoreBytes?: number | undefined
  /** How long a packet is stored, so that peers that missed it can still fetch it. Default 2 minutes. */
  readonly retention?: Duration.DurationInput | undefined
  /**
   * The most publishers that the node tracks at once. It tracks a publisher in order to fetch any of that publisher's
   * messages that it has missed, and to deliver the messages in order. A publisher that restarts counts as a new one.
   * Default 20,000.
   */
  readonly maxStreams?: number | undefined
  /**
   * The most bytes of presence data that the node holds. Each stored update counts as its own size plus 2,048 bytes of
   * overhead. Default 64 MiB.
   */
  readonly maxPresenceBytes?: number | undefined
  /**
   * The minimum time between two updates of this node's presence state, or of its list of topics. Default 50
   * milliseconds.
   */
  readonly stateInterval?: Duration.DurationInput | undefined
  /**
   * The most links that the node may have at once, including links that are still in their handshake. Default 10,000.
   */
  readonly maxLinks?: number | undefined
  /**
   * The most bytes per second that the node reads from an incoming link, meaning a link that it did not dial. Each
   * packet counts as at least 4 KiB. Default 32 MiB.
   */
  readonly maxLinkRate?: number | undefined
  /**
   * The most distinct publishers whose packets may arrive on one incoming link in a minute. A link that exceeds this is
   * closed. Links that this node dialled have no such limit. Default 10,000.
   */
  readonly maxOriginsPerLink?: number | undefined
  /** How long a handshake may take, `authenticate` included. Default 10 seconds. */
  readonly handshakeTimeout?: Duration.DurationInput | undefined
  /**
   * How long a link may be silent before it is closed as dead. Each end sends a keep-alive whenever it has sent nothing
   * for a third of this time. Default 7.5 seconds.
   */
  readonly linkTimeout?: Duration.DurationInput | undefined
  /** How long a congested link may accept no data before it is closed. Default 10 seconds. */
  readonly stallTimeout?: Duration.DurationInput | undefined
  /**
   * How long a closing node waits for a neighbour to acknowledge its last messages. This is real time, even under a
   * `TestClock`. Default 2 seconds.
   */
  readonly closeTimeout?: Duration.DurationInput | undefined
}

/** A neighbour that has proven its id and asks to be let in. */
export interface Applicant {
  /** The neighbour's public key. The neighbour has proven that it holds the matching private key. */
  readonly id: PeerId
  /** What the transport calls the other end, such as its IP address and port. */
  readonly address: string
  /** The room's name. For a private room, this is the name that is derived from the room's secret. */
  readonly room: string
}

/** The options that both a member's node and a relay accept. */
export interface LinkOptions extends Limits {
  /**
   * Decides whether a peer may link to this node. Returning `false` refuses the peer permanently. If the hook throws or
   * fails, only this attempt is refused, and the peer may try again.
   */
  readonly authenticate?: ((applicant: Applicant) => Answer<boolean>) | undefined
  /** A check per topic, run before a message is published, delivered or forwarded. A throw counts as `false`. */
  readonly validate?: Validators | undefined
  /** Whether to encrypt links. A link is unencrypted only if both of its ends set this to `false`. Default `true`. */
  readonly encrypt?: boolean | undefined
  /**
   * How messages reach this node. With `flood`, every neighbour forwards every message to it. With `tree`, it gets each
   * message about once. Default `tree`.
   */
  readonly routing?: "flood" | "tree" | undefined
  /**
   * Accepts packets that have no signature, as links to `@dxos/broadcast` peers require. The messages of such packets
   * have `verified: false`.
   */
  readonly acceptUnsigned?: boolean | undefined
}

export type { Login }

/**
 * Persistent storage for a client's journals. It holds the client's entries that no relay has stored yet, and the
 * cryptographic key that identifies the client as their author. Any of the methods may return a promise. A `Map` will
 * do in a test.
 */
export interface JournalStorage {
  /** The bytes that were set for a key, if any. */
  get(key: string): Uint8Array | null | undefined | PromiseLike<Uint8Array | null | undefined>
  /** Keeps bytes under a key. */
  set(key: string, value: Uint8Array): unknown
  /** Forgets a key. */
  delete(key: string): unknown
  /** All keys, in any order. */
  keys(): Iterable<string> | PromiseLike<Iterable<string>>
}

/** The options of `Broadcast.layer`. */
export interface BroadcastOptions extends LinkOptions {
  /** The room to join. Default: the one that the transport names, or else `"default"`. */
  readonly room?: string | undefined
  /** Makes the room private to those who hold this secret. */
  readonly secret?: Redacted.Redacted<string> | undefined
  /** A seed from `generateSecret`, which gives the node the same id each time it starts. Default: a new identity. */
  readonly identity?: Redacted.Redacted<string> | undefined
  /** Whether the node signs its packets. Only nodes with `acceptUnsigned` accept unsigned packets. Default `true`. */
  readonly sign?: boolean | undefined
  /**
   * Makes the node also deliver messages from before it started, going back by at most this duration. It gets only the
   * messages that other nodes in the room still store.
   */
  readonly history?: Duration.DurationInput | undefined
  /**
   * Skips verifying publishers' signatures on packets from a relay that this node dialled. It is meant for apps that
   * run their own relay.
   */
  readonly trustRelay?: boolean | undefined
  /** Keeps pending journal entries through a reload or a crash. Default: they are kept in memory only. */
  readonly storage?: JournalStorage | undefined
  /**
   * Joins as a spectator. A spectator receives the room's messages and sees who is online, but others do not see it,
   * and it cannot publish or send. In a room with logins, the relay's `authorize` must give it `spectate: true`.
   */
  readonly spectator?: boolean | undefined
  /**
   * Logs what the node is doing and why. `true` prints each line of the log. A function is called with each line
   * instead.
   */
  readonly debug?: boolean | ((line: string) => void) | undefined
  /** The hop limit for messages that are published without a `ttl` of their own. Default: no limit. */
  readonly ttl?: number | undefined
  /**
   * The login to send to a relay that asks for one. If this is a function or an Effect, it runs each time the node
   * dials, and again before the login expires.
   */
  readonly login?:
    | Login
    | Effect.Effect<Login | null, unknown>
    | ((about: { readonly room: string }) => Answer<Login | null>)
}

export const DEFAULT_ROOM = "default"

const MiB = 2 ** 20

export const COUNTS = {
  maxSize: 100_000,
  maxMessageBytes: MiB,
  maxOutboxBytes: 4 * MiB,
  maxSubscriberBytes: 64 * MiB,
  maxStoreBytes: 64 * MiB,
  maxStreams: 20_000,
  maxPresenceBytes: 64 * MiB,
  maxLinks: 10_000,
  maxLinkRate: 32 * MiB,
  maxOriginsPerLink: 10_000
} satisfies Limits

// Default durations, in milliseconds. `linkTimeout` is chosen so that a silent peer is shown as offline within 10
// seconds, including the grace period that presence adds after a link is lost.
export const DURATIONS = {
  maxAge: 10_000,
  retention: 120_000,
  stateInterval: 50,
  handshakeTimeout: 10_000,
  linkTimeout: 7_500,
  stallTimeout: 10_000,
  closeTimeout: 2_000,
  history: 0
} satisfies BroadcastOptions

const MAY_BE_ZERO: ReadonlyArray<string> = ["closeTimeout", "stateInterval", "history"]

/** Options with the defaults filled in, and durations in milliseconds. */
export type Settings = Omit<BroadcastOptions, keyof Limits | "history"> &
  Readonly<typeof COUNTS & typeof DURATIONS & { keepAlive: number; maxFrameBytes: number }>

export const checkCount = (option: string, value: number): Either.Either<number, InvalidOption> =>
  Number.isSafeInteger(value) && value > 0
    ? Either.right(value)
    : Either.left(invalid(option, "a whole number above 0"))

export const checkDuration = (
  option: string,
  input: Duration.DurationInput,
  mayBeZero = false
): Either.Either<number, InvalidOption> => {
  const millis = Option.match(Duration.decodeUnknown(input), { onNone: () => Number.NaN, onSome: Duration.toMillis })
  // `Duration` turns a negative number or NaN into zero. So if `input` is a number and `millis` is 0, accept it only if
  // `input` itself is 0.
  const usable = Number.isFinite(millis) && (millis > 0 || (mayBeZero && (typeof input !== "number" || input === 0)))
  return usable
    ? Either.right(millis)
    : Either.left(invalid(option, `a finite duration${mayBeZero ? "" : " above zero"}, such as "10 seconds"`))
}

export const checkTtl = (ttl: number | undefined): InvalidOption | undefined =>
  ttl === undefined || (Number.isInteger(ttl) && ttl >= 0 && ttl <= MAX_TTL)
    ? undefined
    : invalid("ttl", `a whole number from 0 to ${MAX_TTL}`)

/**
 * Whether this is a valid name for a topic, a room or a channel. A string with an unpaired surrogate is refused,
 * because encoding it as UTF-8 would change the name.
 */
export const isName = (name: unknown): name is string =>
  typeof name === "string" &&
  name !== "" &&
  (name.length * 3 <= MAX_NAME_BYTES || utf8(name).length <= MAX_NAME_BYTES) &&
  !/\p{Cs}/u.test(name)

/**
 * Whether this is a valid name for a journal or an entry. These names appear in the URL paths of the HTTP API, so `.`
 * and `..` are refused: they would lead to another route.
 */
export const isPathName = (name: unknown): name is string => isName(name) && name !== "." && name !== ".."

export const A_PATH_NAME = `text of 1 to ${MAX_NAME_BYTES} bytes, other than "." and ".."`

export const checkTopic = (topic: string | undefined): InvalidOption | undefined =>
  topic === undefined || isName(topic) ? undefined : invalid("topic", `text of 1 to ${MAX_NAME_BYTES} bytes`)

/**
 * Checks a room's name. A leading `~` is reserved for private rooms, and `.` and `..` cannot be used in a URL's path.
 */
export const checkRoom = (room: string): InvalidOption | undefined =>
  isName(room) && !/^(~|\.\.?$)/.test(room)
    ? undefined
    : invalid("room", `text of 1 to ${MAX_NAME_BYTES} bytes that does not start with "~" and is not "." or ".."`)

/**
 * Matches the text that appears when a `Redacted`, another object or a missing value is accidentally put into a
 * template string or JSON. A secret that matches was made by mistake, and anyone could guess it.
 */
const ACCIDENT = /<redacted>|\[object Object\]|^(undefined|null)$/

export const checkSecret = (
  option: string,
  secret: Redacted.Redacted<string> | undefined
): InvalidOption | undefined => {
  if (secret === undefined) return undefined
  const text: unknown = Redacted.isRedacted(secret) && Redacted.value(secret)
  if (typeof text !== "string" || text === "")
    return invalid(option, "text that is not empty, wrapped in Redacted.make")
  const [accident] = ACCIDENT.exec(text) ?? []
  const remedy = "which anyone could guess. To turn a Redacted into text, use Redacted.value"
  return accident === undefined ? undefined : invalid(option, `the secret itself, and not "${accident}", ${remedy}`)
}

export const checkHook = (option: string, hook: unknown): InvalidOption | undefined =>
  hook === undefined || typeof hook === "function" ? undefined : invalid(option, "a function")

const checkStorage = (storage: JournalStorage | undefined): InvalidOption | undefined =>
  storage === undefined || ["get", "set", "delete", "keys"].every((name) => typeof Object(storage)[name] === "function")
    ? undefined
    : invalid("storage", 'an object with get, set, delete and keys, such as browserStorage("my-app") or a Map')

export const resolve = (options: BroadcastOptions): Either.Either<Settings, InvalidOption> =>
  Either.gen(function* () {
    const { identity } = options
    const fault =
      checkTtl(options.ttl) ??
      (["flood", "tree", undefined].includes(options.routing) ? undefined : invalid("routing", '"flood" or "tree"')) ??
      (typeof (options.spectator ?? false) === "boolean" ? undefined : invalid("spectator", "true or false")) ??
      (/^(boolean|function)/.test(typeof (options.debug ?? false))
        ? undefined
        : invalid("debug", "true, false or a function")) ??
      checkHook("authenticate", options.authenticate) ??
      checkStorage(options.storage) ??
      Object.entries(options.validate ?? {})
        .map(([topic, check]) => checkHook(`validate.${topic}`, check))
        .find(Boolean) ??
      checkSecret("secret", options.secret) ??
      checkSecret("identity", identity) ??
      (identity && !isGenerated(identity) ? invalid("identity", "a secret made by generateSecret") : undefined)
    if (fault !== undefined) return yield* Either.left(fault)
    const counts = { ...COUNTS }
    const durations = { ...DURATIONS }
    // The cast is needed because `Object.keys` types the keys as plain strings.
    for (const name of Object.keys(counts) as Array<keyof typeof counts>) {
      counts[name] = yield* checkCount(name, options[name] ?? counts[name])
    }
    for (const name of Object.keys(durations) as Array<keyof typeof durations>) {
      durations[name] = yield* checkDuration(name, options[name] ?? durations[name], MAY_BE_ZERO.includes(name))
    }
    if (counts.maxStoreBytes < 2 * counts.maxMessageBytes) {
      return yield* Either.left(invalid("maxStoreBytes", `at least twice maxMessageBytes (${counts.maxMessageBytes})`))
    }
    // A frame holds one batch of packets, and must fit the worst case: a batch that is just under its target size,
    // `BATCH_BYTES`, when a packet of the largest size is added to it.
    const leastFrame = Math.max(counts.maxMessageBytes, BATCH_BYTES) + 2 * BATCH_BYTES
    const maxFrameBytes = yield* checkCount("maxFrameBytes", options.maxFrameBytes ?? leastFrame)
    if (maxFrameBytes < leastFrame) {
      return yield* Either.left(invalid("maxFrameBytes", `at least ${leastFrame}, unless maxMessageBytes is lowered`))
    }
    return {
      ...options,
      ...counts,
      ...durations,
      keepAlive: durations.linkTimeout / 3,
      maxFrameBytes
    }
  })
