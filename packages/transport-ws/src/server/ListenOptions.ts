import type * as Http from "node:http"
import type * as Https from "node:https"
import * as Net from "node:net"
import { InvalidOption } from "@floodmesh/core"
import * as Effect from "effect/Effect"

/** Where to listen. */
export interface ListenOptions {
  /** Default 4700; 0 picks a free one. */
  readonly port?: number | undefined
  /** Default `127.0.0.1`, which other machines cannot reach. */
  readonly host?: string | undefined
  /** A server to share instead of a port. It stays yours to start and to close. */
  readonly server?: Http.Server | Https.Server | undefined
  /** The path under which the rooms are. Upgrades elsewhere are left to the server's other listeners. Default `/`. */
  readonly path?: string | undefined
  /** The web origins whose pages may connect, such as `https://app.example`. Default: all. */
  readonly origins?: ReadonlyArray<string> | undefined
  /** How many entries your proxies add to `X-Forwarded-For`, from which a caller's address is then read. Default 0. */
  readonly trustProxy?: number | undefined
}

/** With the options that only a node, or only a relay, has. */
export interface AllListenOptions extends ListenOptions {
  readonly legacyPath?: string | undefined
  readonly metricsPort?: number | undefined
}

/** The port of a listener that names neither a port nor a server. */
export const DEFAULT_PORT = 4700

const PORT = "a whole number from 0 to 65535"
const PATH = 'a path that starts with "/", such as /mesh, percent-encoded and with no query'

const isPort = (port = 0): boolean => Number.isInteger(port) && port >= 0 && port <= 65_535

/** Requests are matched by their bytes, so a path that a client's URL parser would rewrite could never be reached. */
const isPath = (path = "/"): boolean => /^\//.test(path) && new URL(`ws://host${path}`).pathname === path

const isOrigin = (text: string): boolean => /^[a-z][a-z\d+.-]*:\/\/[^/A-Z\s]+$/.test(text)

/** A wildcard, or a scheme's default port: no browser writes either in an `Origin` header. */
const NEVER_SENT = /\*|^http:.*:80$|^https:.*:443$/

/** Fails for an option that cannot be meant, and warns of one that has no effect. */
export const checkListenOptions = (options: AllListenOptions): Effect.Effect<void, InvalidOption> =>
  Effect.gen(function* () {
    const { port, host, server, metricsPort, origins = [], trustProxy = 0 } = options
    const clientsPort = server ? undefined : (port ?? DEFAULT_PORT)
    const rules: ReadonlyArray<readonly [option: string, holds: boolean, expected: string]> = [
      ["port", isPort(port), PORT],
      ["metricsPort", isPort(metricsPort), PORT],
      ["metricsPort", !metricsPort || metricsPort !== clientsPort, "another port than the clients'"],
      ["host", host !== "" && typeof (host ?? "") === "string", "an address, such as 127.0.0.1, or 0.0.0.0 for all"],
      ["server", !server || server instanceof Net.Server, "a node:http or node:https server, as app.listen() returns"],
      ["path", isPath(options.path), PATH],
      ["legacyPath", isPath(options.legacyPath), PATH],
      ["trustProxy", Number.isInteger(trustProxy) && trustProxy >= 0, "the number of proxies in front, such as 1"],
      ["origins", Array.isArray(origins), 'an array, such as ["https://app.example"]'],
      ["origins", Array.from(origins).every(isOrigin), "in lower case and with no path, as https://app.example is"]
    ]
    const [option, , expected] = rules.find(([, holds]) => !holds) ?? []
    if (option !== undefined) return yield* new InvalidOption({ option, message: `${option} must be ${expected}.` })

    const moot = Object.entries({ port, host: metricsPort === undefined ? host : undefined })
    for (const [name] of moot.filter(([, value]) => server && value !== undefined)) {
      yield* Effect.logWarning(`${name} is ignored when server is given; pass it to that server's listen() instead.`)
    }
    for (const origin of origins.filter((origin) => NEVER_SENT.test(origin))) {
      yield* Effect.logWarning(`origins has ${origin}, which matches no page; name each site, with no default port.`)
    }
  })
