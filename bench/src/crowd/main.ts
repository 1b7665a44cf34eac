/**
 * `pnpm crowd [CLIENTS]`: clients in rooms of 20, half of each room on each of two relays, which NATS joins. In mid-run
 * one relay is killed, and started again at once. It fails if any message is lost or comes twice.
 */
import { spawn } from "node:child_process"
import { createInterface } from "node:readline"
import { setTimeout as sleep } from "node:timers/promises"
import { Broadcast, type BroadcastService } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { until } from "../harness/Child.js"
import { type Host, startHost } from "../harness/Host.js"
import { listen, runForGood } from "../harness/Nodes.js"
import { quantile } from "../harness/Statistics.js"
import { LIMITS } from "./Part.js"

const ROOM = 20
const CLIENTS = Math.ceil(Number(process.argv[2] ?? 10_000) / ROOM) * ROOM
const MESSAGES_A_SECOND = 25
const STEADY_SECONDS = 20
const PATIENCE_SECONDS = 180

const startNats = async (): Promise<string> => {
  const env = { PATH: `${process.env.PATH}:/usr/sbin` }
  const server = spawn("nats-server", ["-a", "127.0.0.1", "-p", "-1"], { env })
  process.on("exit", () => server.kill("SIGKILL"))
  return new Promise((resolve) =>
    createInterface(server.stderr).on("line", (line) => {
      const address = /client connections on (\S+)/.exec(line)?.[1]
      if (address !== undefined) resolve(`nats://${address}`)
    })
  )
}

const nats = await startNats()
const startRelay = (port: number): Promise<Host<number>> => startHost("crowd", "floodmesh", nats, String(port))
const [kept, killed] = [await startRelay(0), await startRelay(0)]
const show = (name: string, value: number): void => console.log(`${name}: ${Number(value.toPrecision(3))}`)
const seconds = (since: number): number => (performance.now() - since) / 1000

/** For each message, when it was published, and a bit for each member of its room that has yet to get it. */
const sent: Array<{ readonly at: number; owed: number }> = []
const latencies: Array<number> = []
const receiver = (client: number) => (data: Uint8Array) => {
  const message = sent[new DataView(data.buffer, data.byteOffset).getUint32(0)]
  const bit = 1 << (client % ROOM)
  if (message === undefined || (message.owed & bit) === 0) {
    console.error(`Client ${client} got a message twice.`)
    process.exit(1)
  }
  message.owed &= ~bit
  latencies.push(performance.now() - message.at)
}
const join = (client: number): Promise<BroadcastService> =>
  Effect.gen(function* () {
    const url = `ws://127.0.0.1:${(client % 2 ? killed : kept).address}/room-${Math.floor(client / ROOM)}`
    const transport = yield* Layer.build(WebSocketTransport.layer({ urls: [url] }))
    const node = yield* Effect.provide(Broadcast.make(LIMITS), transport)
    yield* listen(node, receiver(client))
    yield* node.awaitPeers(1)
    return node
  }).pipe(runForGood)

const empty = await kept.memory()
const nodes: Array<BroadcastService> = []
const began = performance.now()
while (nodes.length < CLIENTS) {
  const length = Math.min(10 * ROOM, CLIENTS - nodes.length)
  nodes.push(...(await Promise.all(Array.from({ length }, (_, i) => join(nodes.length + i)))))
}
show("clients", CLIENTS)
show("seconds to let all in", seconds(began))
await sleep(5000)

const talking = setInterval(() => {
  // A prime stride visits every room, and both relays.
  const client = (sent.length * 7919) % CLIENTS
  const data = Buffer.alloc(256)
  data.writeUInt32BE(sent.length)
  sent.push({ at: performance.now(), owed: 2 ** ROOM - 1 - (1 << (client % ROOM)) })
  Effect.runFork(nodes[client]?.publish(data) ?? Effect.void)
}, 1000 / MESSAGES_A_SECOND)
await sleep(5000)
latencies.length = 0
const [cpu, start] = [await kept.cpuMicros(), performance.now()]
await sleep(STEADY_SECONDS * 1000)
const steady = latencies.splice(0)
show("a relay's CPU, % of a core", ((await kept.cpuMicros()) - cpu) / seconds(start) / 1e4)
show("deliveries a second, on both", steady.length / seconds(start))
show("p50 ms", quantile(steady, 0.5))
show("p99 ms", quantile(steady, 0.99))
const full = await kept.memory()
show("a relay's RSS, MB", full.rss / 1e6)
show("a relay's heap per client of its own, kB", (full.live - empty.live) / (CLIENTS / 2) / 1000)

killed.kill()
const killedAt = performance.now()
const linked = (): number => nodes.filter((node) => Effect.runSync(node.peers).length > 0).length
await until(() => linked() < CLIENTS)
await startRelay(killed.address)
while (linked() < CLIENTS && seconds(killedAt) < PATIENCE_SECONDS) await sleep(500)
show("seconds from the kill until all are back", seconds(killedAt))
clearInterval(talking)
await until(() => sent.every(({ owed }) => owed === 0) || seconds(killedAt) > PATIENCE_SECONDS)
show("seconds until all have caught up", seconds(killedAt))
const lost = sent.filter(({ owed }) => owed !== 0).length
console.log(`messages that some member lacks: ${lost} of ${sent.length}`)
process.exit(lost === 0 && linked() === CLIENTS ? 0 : 1)
