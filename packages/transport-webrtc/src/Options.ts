/** The transport's options: declared, defaulted and checked. No message quotes a value, which may hold a password. */
import { InvalidOption, warnOfUnknownOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"

/** A STUN server, which tells a member its public address, or a TURN server, which forwards where no path exists. */
export interface IceServer {
  /** As `stun:host:3478`, `turn:host:3478` or `turns:host:443`. */
  readonly urls: string | ReadonlyArray<string>
  /** A TURN server needs both of these. */
  readonly username?: string | undefined
  /** The password that goes with `username`. */
  readonly credential?: string | undefined
}

/** How a member finds paths to others, and how many it wants. */
export interface WebRtcTransportOptions {
  /**
   * Default none, which links only members that reach each other without crossing a NAT. A function is called for each
   * connection, so it can renew credentials. If it fails or takes 5 seconds, that connection is tried with no server.
   */
  readonly iceServers?:
    | ReadonlyArray<IceServer>
    | (() => ReadonlyArray<IceServer> | PromiseLike<ReadonlyArray<IceServer>>)
    | undefined
  /** How many direct links to seek, from 1 to 32. The node keeps at most twice as many. Default 4. */
  readonly degree?: number | undefined
  /** Default: the global one. Node has none, so pass one there, such as that of `node-datachannel/polyfill`. */
  readonly RTCPeerConnection?: (new (configuration: never) => { createDataChannel(label: string): unknown }) | undefined
}

/** The options, checked and with their defaults. */
export interface Settings {
  /** Gives a fresh copy each time, since an implementation may change what it is given. */
  readonly iceServers: Effect.Effect<Array<RTCIceServer>, Error>
  readonly degree: number
  readonly PeerConnection: typeof RTCPeerConnection | undefined
}

/** With its dials, a node has up to six times `degree` connections, and Chromium allows a page 500. */
const MAX_DEGREE = 32
const ICE_SERVERS_PATIENCE = "5 seconds"

const { isFunction, isRecord, isString } = Predicate

const invalid = (option: string, expected: string): InvalidOption =>
  new InvalidOption({ option, message: `${option} must be ${expected}.` })

const isIceUrl = (url: unknown): url is string => isString(url) && /^(stun|turn)s?:[^\s/@]+$/.test(url)

const checkServer = (server: unknown): Effect.Effect<RTCIceServer, InvalidOption> => {
  const { urls: given, username, credential } = isRecord(server) ? server : ({} as Partial<IceServer>)
  const urls = [given].flat()
  if (urls.length === 0 || !urls.every(isIceUrl)) {
    return Effect.fail(invalid("iceServers", 'objects with urls such as "stun:host:3478" or "turn:host:3478"'))
  }
  if (!urls.some((url) => url.startsWith("turn"))) return Effect.succeed({ urls })
  return isString(username) && isString(credential) && username !== "" && credential !== ""
    ? Effect.succeed({ urls, username, credential })
    : Effect.fail(invalid("iceServers", "given a username and a credential, as strings, for each TURN server"))
}

const checkServers = (servers: unknown): Effect.Effect<Array<RTCIceServer>, InvalidOption> =>
  Array.isArray(servers)
    ? Effect.forEach(servers, checkServer)
    : Effect.fail(invalid("iceServers", 'an array, as [{ urls: "stun:host:3478" }], or a function that gives one'))

/** Fails on a value that cannot be meant, and warns of an option that does not exist. */
export const resolve = (options: WebRtcTransportOptions): Effect.Effect<Settings, InvalidOption> =>
  Effect.gen(function* () {
    if (!isRecord(options as unknown)) return yield* invalid("options", "an object, as { iceServers, degree }")
    yield* warnOfUnknownOptions("WebRtcTransport", options, ["iceServers", "degree", "RTCPeerConnection"])
    const { iceServers = [], degree = 4, RTCPeerConnection: given } = options
    if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE) {
      return yield* invalid("degree", `a whole number from 1 to ${MAX_DEGREE}`)
    }
    if (given !== undefined && !(isFunction(given) && given.prototype?.createDataChannel)) {
      return yield* invalid("RTCPeerConnection", "a class like the browser's, such as node-datachannel/polyfill has")
    }
    if (typeof iceServers !== "function") yield* checkServers(iceServers)
    const fetched = Effect.tryPromise(async () => (typeof iceServers === "function" ? iceServers() : iceServers))
    return {
      iceServers: Effect.flatMap(Effect.timeout(fetched, ICE_SERVERS_PATIENCE), checkServers),
      degree,
      // The option's type names little of the class, so that a program for Node needs no types of the DOM.
      PeerConnection: (given as Settings["PeerConnection"]) ?? globalThis.RTCPeerConnection
    }
  })
