import { readFileSync } from "node:fs"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Layer } from "effect"
import { type Link, Transport } from "../../src/index.js"
import { MemoryNetwork, transportConformance } from "../../src/testing/index.js"
import { messagePortTransport } from "./MessagePortTransport.js"

const memory = Effect.gen(function* () {
  const network = yield* MemoryNetwork.make()
  yield* network.connect("a", "b")
  return [network.transport("a"), network.transport("b")] as const
})

describe("MemoryNetwork", () => {
  for (const { name, run } of transportConformance(memory)) it.effect(name, () => run)
})

describe("a MessagePort transport", () => {
  const ports = Effect.sync(() => {
    const { port1, port2 } = new MessageChannel()
    return [messagePortTransport(port1), messagePortTransport(port2)] as const
  })
  for (const { name, run } of transportConformance(ports)) it.effect(name, () => run)

  it("is the one that the manual shows", () => {
    const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8")
    expect(read("../../../../docs/testing.md")).toContain(read("MessagePortTransport.ts"))
  })
})

describe("the suite fails a transport", () => {
  const verdict = (name: string, spoil: (link: Link) => Link["send"]) => {
    const faulty = (layer: Layer.Layer<Transport>) =>
      Layer.effect(
        Transport,
        Effect.map(Effect.provide(Transport, layer), ({ open }) =>
          Transport.of({
            open: (host) => open({ ...host, attach: (link) => host.attach({ ...link, send: spoil(link) }) })
          })
        )
      )
    const cases = transportConformance(Effect.map(memory, ([a, b]) => [faulty(a), b] as const))
    const [{ run }] = cases.filter((each) => each.name.includes(name))
    return Effect.map(Effect.flip(run), (error) => error.message)
  }

  it.effect("that reorders frames", () =>
    Effect.gen(function* () {
      const message = yield* verdict("in order, both ways", (link) => {
        const held: Array<Uint8Array> = []
        return (frame) => held.unshift(frame) < 2 || held.splice(0).map(link.send).every(Boolean)
      })
      expect(message).toBe("Number 0 to arrive is not number 0 that was sent.")
    })
  )

  it.effect("that cuts large frames short", () =>
    Effect.gen(function* () {
      const message = yield* verdict("largest frame", (link) => (frame) => link.send(frame.subarray(0, 2 ** 20)))
      expect(message).toBe("Number 0 to arrive is not number 0 that was sent.")
    })
  )

  it.effect("that drops what it has buffered when it closes", () =>
    Effect.gen(function* () {
      const message = yield* verdict("the first sent before", (link) => (frame) => {
        queueMicrotask(() => link.send(frame))
        return true
      })
      expect(message).toBe("500 were sent and 0 arrived.")
    })
  )
})
