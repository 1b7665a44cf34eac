/** `node bench/dist/rooms/child.js CONTENDER`: the clients' process, which starts the relay's. */
import { setTimeout as sleep } from "node:timers/promises"
import { Broadcast } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { makeCable } from "../harness/Cable.js"
import { choose, report } from "../harness/Child.js"
import { startHost } from "../harness/Host.js"
import { runForGood } from "../harness/Nodes.js"
import { CONTENDERS } from "./Part.js"

/**
 * With few links, the code that V8 compiles during the run would be a large part of the growth that is put down to
 * each.
 */
const CLIENTS = 50
const ROOMS = 80
/** Rooms that every client is in before the first measurement, so that the relay's code is loaded and compiled by then. */
const FIRST_ROOMS = 20
/** One period of the keep-alive. */
const IDLE_MILLIS = 2500
const IDLE_PERIODS = 2

const [name = ""] = process.argv.slice(2)
const { spectator, isShared } = await choose(CONTENDERS, name)()
const host = await startHost<string>("rooms", name)
const cable = await runForGood(makeCable(() => Number(new URL(host.address).port)))
const options = { urls: [cable.url] }

const join = (transport: ReturnType<typeof WebSocketTransport.layer>, room: number, spectator: boolean) =>
  Effect.gen(function* () {
    const context = yield* Layer.build(transport)
    const node = yield* Effect.provide(Broadcast.make({ room: `room-${room}`, spectator }), context)
    yield* node.awaitPeers(1)
  }).pipe(runForGood)

const clients = Array.from({ length: CLIENTS }, () => WebSocketTransport[isShared ? "connect" : "layer"](options))
const fill = async (from: number, to: number): Promise<void> => {
  for (let room = from; room < to; room++) await Promise.all(clients.map((it) => join(it, room, spectator)))
}

/**
 * What the relay holds, and what it spends in a period in which nobody does anything. The quieter period counts, since
 * the other may include the compiling and garbage collection that the joins left behind.
 */
const atRest = async (): Promise<{ live: number; rss: number; cpu: number; bytes: number }> => {
  const carried = (): number => cable.bytes.up + cable.bytes.down
  const periods: Array<{ cpu: number; bytes: number }> = []
  while (periods.length < IDLE_PERIODS) {
    const [cpu, bytes] = [await host.cpuMicros(), carried()]
    await sleep(IDLE_MILLIS)
    periods.push({ bytes: carried() - bytes, cpu: (await host.cpuMicros()) - cpu })
  }
  const least = (figure: "cpu" | "bytes"): number => Math.min(...periods.map((period) => period[figure]))
  return { cpu: least("cpu"), bytes: least("bytes"), ...(await host.memory()) }
}

// One member keeps every room open, so that the rooms themselves are not counted.
const keeper = WebSocketTransport.connect(options)
for (let room = 0; room < FIRST_ROOMS + ROOMS; room++) await join(keeper, room, false)
await fill(0, FIRST_ROOMS)
const before = await atRest()
await fill(FIRST_ROOMS, FIRST_ROOMS + ROOMS)
const after = await atRest()

const each = (figure: keyof typeof after): number => (after[figure] - before[figure]) / (CLIENTS * ROOMS)
await report({
  "heap kB": each("live") / 1000,
  "RSS kB": each("rss") / 1000,
  "CPU µs/s": (each("cpu") * 1000) / IDLE_MILLIS,
  "bytes/min": (each("bytes") * 60_000) / IDLE_MILLIS
})
