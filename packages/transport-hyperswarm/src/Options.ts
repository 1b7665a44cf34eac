/** The transport's options: declared, defaulted and checked. No slip in them may lead to the public DHT. */
import { isIPv4 } from "node:net"
import { InvalidOption } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"

/** Which DHT to use, and how many links to seek on it. */
export interface HyperswarmTransportOptions {
  /**
   * Nodes of the DHT, in the forms that hyperdht takes: `"host:port"` or `{ host, port }`, or a port of 127.0.0.1 as a
   * number. A host is a name, an IPv4 address, or `address@name` to try the address first. Default: the public DHT's.
   */
  readonly bootstrap?: ReadonlyArray<string | number | { readonly host: string; readonly port: number }> | undefined
  /** How many links a node seeks in each room. It keeps at most twice as many. Default 4. */
  readonly degree?: number | undefined
}

/** The options, checked and with their defaults. */
export interface Settings {
  /** Nothing stands for the public DHT. */
  readonly bootstrap: ReadonlyArray<string> | undefined
  readonly degree: number
}

const invalid = (option: string, expected: string): InvalidOption =>
  new InvalidOption({ option, message: `${option} must be ${expected}.` })

/** A node as `host:port`, or empty if it is in no form that hyperdht takes. */
const asText = (entry: unknown): string => {
  if (typeof entry === "string") return entry
  if (typeof entry === "number") return `127.0.0.1:${entry}`
  return Predicate.isRecord(entry) && typeof entry.host === "string" ? `${entry.host}:${entry.port}` : ""
}

const isHostAndPort = (entry: string): boolean => {
  const [, hint, host = "", port = ""] = /^(?:([\d.]+)@)?([\w-]+(?:\.[\w-]+)*\.?):(\d+)$/.exec(entry) ?? []
  if (hint !== undefined && !isIPv4(hint)) return false
  // The resolver would read a mistyped address, such as 10.0.1, as some other one.
  return (isIPv4(host) || !/^[\d.]*$/.test(host)) && +port >= 1 && +port <= 65_535
}

/** Fails on anything that is not plainly meant. Elsewhere an unknown option gets a warning, but it may be `bootstrap`. */
export const resolve = (options: HyperswarmTransportOptions): Effect.Effect<Settings, InvalidOption> =>
  Effect.gen(function* () {
    if (!Predicate.isRecord(options) || Predicate.isPromiseLike(options) || Effect.isEffect(options)) {
      return yield* invalid("options", 'an object, as in { bootstrap: ["127.0.0.1:49737"] }')
    }
    const unknown = Object.keys(options).find((name) => name !== "bootstrap" && name !== "degree")
    if (unknown !== undefined) {
      const message = `HyperswarmTransport has no option ${JSON.stringify(unknown)}; it has bootstrap and degree.`
      return yield* new InvalidOption({ option: unknown, message })
    }
    const { bootstrap, degree = 4 }: HyperswarmTransportOptions = options
    if (!Number.isSafeInteger(degree) || degree < 1) return yield* invalid("degree", "a whole number above 0")
    if (bootstrap === undefined) return { bootstrap, degree }
    if (!Array.isArray(bootstrap) || bootstrap.length === 0) {
      return yield* invalid("bootstrap", 'an array of one or more "host:port", or left out for the public DHT')
    }
    const nodes = Array.from(bootstrap, asText)
    const bad = nodes.findIndex((entry) => !isHostAndPort(entry))
    if (bad < 0) return { bootstrap: nodes, degree }
    const form =
      "host:port, with a name or an IPv4 address (the DHT has no IPv6) and a port from 1 to 65535, such as 127.0.0.1:49737"
    return yield* invalid("bootstrap", `${form}; entry ${bad + 1} is not`)
  })
