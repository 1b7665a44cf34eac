/** Three relays on one HTTP server, linked a - b - c, so that stopping b splits the mesh. They share a database. */
import * as Http from "node:http"
import type { Duplex } from "node:stream"
import { generateSecret, type RelayOptions } from "@floodmesh/core"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import { WebSocketServer } from "ws"
import { RELAY_PATH } from "../RelayPath.js"
import type { Relays } from "../Room.js"

/** Both ends of a pair dial, so that a relay that starts again need not wait for its neighbour's next try. */
const NEIGHBOURS = { a: ["b"], b: ["a", "c"], c: ["b"] } as const
const TRY_AGAIN_LATER = 1013

export type RelayName = keyof typeof NEIGHBOURS
export const RELAY_NAMES: ReadonlyArray<RelayName> = ["a", "b", "c"]

/** The relays' switches. Starting one that runs, or stopping one that does not, changes nothing. */
export interface Chain {
  readonly list: Effect.Effect<Relays>
  readonly urlOf: (name: RelayName) => string
  readonly start: (names: ReadonlyArray<RelayName>) => Effect.Effect<void>
  readonly stop: (names: ReadonlyArray<RelayName>) => Effect.Effect<void>
}

interface Running {
  readonly id: string
  /** It never listens: it is handed the upgrades that are this relay's. */
  readonly door: Http.Server
  readonly scope: Scope.CloseableScope
}

const pathOf = (name: RelayName): string => `${RELAY_PATH}/${name}`

/** Starts the relays on `server`, which can be reached at `host` (with its port). They live as long as the scope. */
export const makeChain = (
  server: Http.Server,
  host: string,
  shared: RelayOptions
): Effect.Effect<Chain, never, Scope.Scope> =>
  Effect.gen(function* () {
    const token = generateSecret()
    const all = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.parallel)
    const lock = yield* Effect.makeSemaphore(1)
    const running = new Map<RelayName, Running>()
    const urlOf = (name: RelayName): string => `ws://${host}${pathOf(name)}`

    // A browser logs an error for an upgrade that is refused, and none for a socket that opens and closes.
    const nobody = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 1 })
    server.on("upgrade", (request: Http.IncomingMessage, socket: Duplex, head: Buffer) => {
      const name = RELAY_NAMES.find((name) => `${request.url}/`.startsWith(`${pathOf(name)}/`))
      if (name !== undefined && running.get(name)?.door.emit("upgrade", request, socket, head)) return
      nobody.handleUpgrade(request, socket, head, (ws) => {
        const reason = name === undefined ? "there is no relay at this path" : `relay ${name} is stopped`
        ws.on("error", () => {}).close(TRY_AGAIN_LATER, reason)
        socket.end(() => socket.destroy())
      })
    })

    const start = Effect.fnUntraced(function* (name: RelayName) {
      if (running.has(name)) return
      const scope = yield* Scope.fork(all, ExecutionStrategy.sequential)
      const door = Http.createServer()
      const options = { ...shared, server: door, path: pathOf(name), token, peers: NEIGHBOURS[name].map(urlOf) }
      const { id } = yield* WebSocketRelay.make(options).pipe(Scope.extend(scope), Effect.orDie)
      running.set(name, { id, door, scope })
    })

    const stop = (name: RelayName): Effect.Effect<void> =>
      Effect.suspend(() => {
        const relay = running.get(name)
        running.delete(name)
        return relay === undefined ? Effect.void : Scope.close(relay.scope, Exit.void)
      })

    const list = Effect.sync(() =>
      RELAY_NAMES.map((name) => ({ name, path: pathOf(name), id: running.get(name)?.id ?? null }))
    )

    yield* Effect.forEach(RELAY_NAMES, (name) => start(name))
    // One call at a time, so that no list shows a change that is half done.
    const inTurn = lock.withPermits(1)
    return {
      urlOf,
      list: inTurn(list),
      start: (names) => inTurn(Effect.forEach(names, start, { discard: true })),
      stop: (names) => inTurn(Effect.forEach(names, stop, { concurrency: "unbounded", discard: true }))
    }
  })
