/** DHTs on loopback, for the tests of every package. */
import { createSocket } from "node:dgram"
import { once } from "node:events"
import { createRequire } from "node:module"
import { Effect } from "effect"

const require = createRequire(import.meta.url)

export const HYPERDHT = require.resolve("hyperdht")

/** A DHT that lasts as long as the scope. `nodes` are hyperdht's own. The first, on `port`, only introduces the rest. */
export const testnet = (port = 0, size = 4) =>
  Effect.acquireRelease(
    Effect.promise(async () => {
      const net = await require("hyperdht/testnet.js")(size, { port })
      return { bootstrap: [`127.0.0.1:${net.bootstrap[0].port}`], nodes: net.nodes }
    }),
    ({ nodes }) => Effect.promise(() => Promise.all(nodes.map((node) => node.destroy({ force: true }))))
  )

/** A UDP port that takes packets and answers none, until the scope closes. */
export const silentPort = (host = "127.0.0.1") =>
  Effect.gen(function* () {
    const packets: Array<string> = []
    const socket = yield* Effect.acquireRelease(
      Effect.sync(() => createSocket("udp4", (packet) => packets.push(String(packet))).bind(0, host)),
      (socket) => Effect.promise(() => once(socket.close(), "close"))
    )
    yield* Effect.promise(() => once(socket, "listening"))
    const { port } = socket.address()
    return { socket, port, packets, bootstrap: [`${host}:${port}`] }
  })
