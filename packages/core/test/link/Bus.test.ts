import { expect, it } from "@effect/vitest"
import { Effect, Layer, TestClock } from "effect"
import { busLink, Presence, PresenceLive, Transport } from "../../src/index.js"
import { BusFrame } from "../../src/wire/BusFrame.js"
import { bytes, settle, startNode } from "../Mesh.js"
import { Random } from "../simulator/Random.js"

/** A broker that loses each copy of a frame with the chance `loss`, and tells nobody. */
const broker = (seed = 1) => {
  const random = new Random(seed)
  const listeners = new Map()
  const state = { loss: 0, frames: 0 }
  const open = (host) =>
    Effect.sync(() => {
      const send = (frame, to) => {
        state.frames++
        for (const [inbox, listener] of listeners) {
          if (inbox === host.inbox || (to ?? inbox) !== inbox || random.next() < state.loss) continue
          queueMicrotask(() => listener.frame(frame.slice()))
        }
        return true
      }
      listeners.set(
        host.inbox,
        host.attach(busLink({ address: "bus", send, close: () => listeners.delete(host.inbox) }))
      )
    })
  return Object.assign(state, { listeners, start: startNode(Layer.succeed(Transport, { open })) })
}

it.scoped.each([1, 2, 3, 4, 5])("a bus that silently loses a fifth of all frames loses no message (seed %i)", (seed) =>
  Effect.gen(function* () {
    const bus = broker(seed)
    const nodes = yield* Effect.replicateEffect(bus.start, 3)
    const rosters = yield* Effect.forEach(nodes, (node) => node.provide(Effect.provide(Presence, PresenceLive)))
    yield* settle
    bus.loss = 0.2
    for (let i = 0; i < 30; i++) {
      yield* nodes[i % 3].publish(bytes(`${i}`))
      yield* TestClock.adjust(200)
    }
    bus.loss = 0
    yield* TestClock.adjust("10 seconds")
    for (const [n, node] of nodes.entries()) {
      const got = node.texts().map(Number)
      expect(got.sort((a, b) => a - b)).toEqual([...Array(30).keys()].filter((i) => i % 3 !== n))
      expect([(yield* node.peers).length, (yield* rosters[n].online).length]).toEqual([2, 3])
    }
    expect(nodes.flatMap((node) => node.eventsOf("LinkDown"))).not.toEqual([])
    const { frames } = bus
    yield* TestClock.adjust("10 seconds")
    expect(bus.frames - frames).toBeLessThanOrEqual(3 * 4)
  })
)

it.scoped("rubbish on the bus and a frame of another version are reported, and the node lives on", () =>
  Effect.gen(function* () {
    const bus = broker()
    const [a, b] = yield* Effect.replicateEffect(bus.start, 2)
    const [listener] = bus.listeners.values()
    for (const frame of [Uint8Array.of(255), BusFrame.encode({ version: 2 }), BusFrame.encode({ version: 1 })]) {
      listener.frame(frame)
    }
    yield* b.publish(bytes("hello"))
    yield* settle
    expect(a.texts()).toEqual(["hello"])
    expect(a.eventsOf("Dropped").map(({ detail }) => detail)).toEqual([
      expect.any(String),
      expect.stringContaining("protocol version 2"),
      expect.stringContaining("no sender")
    ])
  })
)
