/** Where a client is to go: the URLs on its command line, among which `swarm:ROOM` may stand, and their transport. */
import * as Args from "@effect/cli/Args"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import { InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Failure, misuse } from "./Failure.js"
import { loadOptional } from "./Optional.js"

const PACKAGE = "@floodmesh/transport-hyperswarm"

/** The name of the way that `wayOf` gives for every link and failure of the swarm. */
export const SWARM = "the swarm"

export interface Target {
  readonly urls: ReadonlyArray<string>
  readonly bootstrap: ReadonlyArray<string>
}

export const target = {
  urls: Args.text({ name: "URL" }).pipe(
    Args.withDescription(
      "A relay and a room, such as ws://127.0.0.1:4700/lobby, or swarm:ROOM to find peers on a DHT. Several are bridged."
    ),
    Args.repeated,
    Args.mapEffect((texts) => {
      // The parser takes an option that it does not know for a positional argument.
      const option = texts.find((text) => text.startsWith("-"))?.split("=")[0]
      if (option !== undefined) return Effect.fail(HelpDoc.p(`There is no option ${option}; see --help.`))
      return texts.length > 0 ? Effect.succeed(texts) : Effect.fail(HelpDoc.p("Missing argument <URL>"))
    })
  ),
  bootstrap: Options.text("bootstrap").pipe(
    Options.withPseudoName("HOST:PORT"),
    Options.withDescription("A node of the DHT to use for swarm:ROOM. Default: the public DHT."),
    Options.repeated
  )
}

const parse = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined)

export const isSwarm = (url: string): boolean => parse(url)?.protocol === "swarm:"

/** The way into the room to which a URL, or the address in an event, belongs: a relay's host, or the swarm. */
export const wayOf = (address: string): string => {
  const url = parse(address)
  return url && /^wss?:$/.test(url.protocol) ? url.origin : SWARM
}

/** A room is spelt as in the last segment of a relay's URL, so that the same text names the same room in both. */
const roomOf = (url: string): Effect.Effect<string, Failure> => {
  const name = new URL(url).href.slice("swarm:".length)
  const form = 'swarm: must be followed by a room\'s name, as in swarm:lobby, with "/", "?" and "#" percent-encoded.'
  const decoded = Either.try(() => decodeURIComponent(name))
  return /^[^/?#]+$/.test(name) ? Effect.succeed(Either.getOrElse(decoded, () => name)) : new Failure({ message: form })
}

const loadSwarm = loadOptional("swarm:ROOM", PACKAGE, () => import("@floodmesh/transport-hyperswarm"))

const build = <E>(layer: Layer.Layer<Transport, E>): Effect.Effect<TransportService, E, Scope.Scope> =>
  Effect.map(Layer.build(layer), Context.get(Transport))

/** One transport with a link to each relay, and links on the swarm if that is named. */
export const transportTo = ({
  urls,
  bootstrap
}: Target): Effect.Effect<TransportService, Failure | InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    // The parser drops an empty value, as from an unset variable, and that must not lead to the public DHT.
    if (process.argv.filter((word) => /^--bootstrap(=|$)/i.test(word)).length > bootstrap.length) {
      return yield* misuse("--bootstrap needs a value.")
    }
    const relays = yield* build(WebSocketTransport.layer({ urls: urls.filter((url) => !isSwarm(url)) }))
    const rooms = yield* Effect.forEach(urls.filter(isSwarm), roomOf)
    const [room] = rooms
    if (room === undefined) return bootstrap.length > 0 ? yield* misuse("--bootstrap needs swarm:ROOM.") : relays
    if ([...rooms, relays.room ?? room].some((other) => other !== room)) {
      const message = "The URLs name different rooms, and a node is in one; give them the same name."
      return yield* new InvalidOption({ option: "urls", message })
    }
    const { HyperswarmTransport } = yield* loadSwarm
    // The command line of hyperdht takes a list with commas.
    const nodes = bootstrap.flatMap((list) => list.split(","))
    const swarm = yield* Effect.mapError(
      HyperswarmTransport.make(nodes.length > 0 ? { bootstrap: nodes } : {}),
      (error) => misuse(`--${error.message}`)
    )
    const both = Transport.merge(Layer.succeed(Transport, relays), Layer.succeed(Transport, swarm))
    return { ...(yield* build(both)), room }
  })
