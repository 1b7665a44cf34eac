import { expect, it } from "@effect/vitest"
import { Effect, TestClock } from "effect"
import { Transport } from "../../src/index.js"
import { MemoryNetwork } from "../../src/testing/index.js"
import { bytes, mesh, settle } from "../Mesh.js"

it.scoped("with no delay, frames flow while the clock stands still", () =>
  Effect.gen(function* () {
    const { a, c } = (yield* mesh("abc")).nodes
    yield* a.publish(bytes("hi"))
    yield* settle
    expect(c.texts()).toEqual(["hi"])
  })
)

it.scoped("each hop takes its delay on the clock", () =>
  Effect.gen(function* () {
    const { a, c } = (yield* mesh("abc", {}, { delay: 50 })).nodes
    yield* TestClock.adjust(1000)
    yield* a.publish(bytes("hi"))
    yield* TestClock.adjust(99)
    expect(c.texts()).toEqual([])
    yield* TestClock.adjust(1)
    expect(c.texts()).toEqual(["hi"])
  })
)

it.scoped("disconnect drops the frames in flight, and nobody redials", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("ab", {}, { delay: 50 })
    yield* TestClock.adjust(1000)
    yield* nodes.a.publish(bytes("in flight"))
    yield* TestClock.adjust(10)
    yield* network.disconnect("b", "a")
    yield* TestClock.adjust(1000)
    expect([nodes.b.texts(), yield* nodes.a.peers, yield* nodes.b.peers]).toEqual([[], [], []])
  })
)

it.scoped("a silenced link is announced to nobody, times out at both ends, and returns on heal", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("ab")
    const { a, b } = nodes
    yield* network.silence("a", "b")
    yield* TestClock.adjust(7000)
    expect([yield* a.peers, yield* b.peers]).toEqual([[b.id], [a.id]])
    yield* TestClock.adjust(1000)
    expect([yield* a.peers, yield* b.peers]).toEqual([[], []])
    yield* network.heal
    yield* settle
    expect([yield* a.peers, yield* b.peers]).toEqual([[b.id], [a.id]])
  })
)

it.scoped("a link that lost frames in a short silence is replaced, not resumed", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("ab")
    yield* network.silence("a", "b")
    yield* nodes.a.publish(bytes("lost"), { transient: true })
    yield* settle
    yield* network.heal
    yield* settle
    yield* nodes.a.publish(bytes("after"))
    yield* settle
    expect(nodes.b.texts()).toEqual(["after"])
    expect(nodes.b.eventsOf("Dropped")).toEqual([])
  })
)

it.scoped("a partition breaks only the links between groups, until heal", () =>
  Effect.gen(function* () {
    const { network, nodes } = yield* mesh("abcd")
    const degrees = Effect.forEach(Object.values(nodes), (node) => Effect.map(node.peers, (peers) => peers.length))
    yield* network.partition(["a", "b"])
    yield* TestClock.adjust(1000)
    expect(yield* degrees).toEqual([1, 1, 1, 1])
    yield* network.heal
    yield* settle
    expect(yield* degrees).toEqual([1, 2, 2, 1])
  })
)

it.scoped("a restarted node takes over the links of its name, in its own room only", () =>
  Effect.gen(function* () {
    const { start, nodes } = yield* mesh("ab")
    yield* nodes.b.stop
    const stranger = yield* start("b", { room: "other" })
    const b = yield* start("b")
    yield* settle
    expect([yield* nodes.a.peers, yield* stranger.peers]).toEqual([[b.id], []])
  })
)

it.scoped("a permanent refusal is not redialled, and a passing one is", () =>
  Effect.gen(function* () {
    const { network, start, nodes } = yield* mesh("a b")
    yield* start("never", { authenticate: () => Effect.succeed(false) })
    yield* start("full", { maxLinks: 1 })
    for (const [from, to] of [
      ["a", "never"],
      ["a", "full"],
      ["b", "full"]
    ])
      yield* network.connect(from, to)
    yield* TestClock.adjust(450)
    expect(nodes.a.eventsOf("LinkFailed").map((event) => event.permanent)).toEqual([true])
    expect(nodes.b.eventsOf("LinkFailed")).toHaveLength(5)
  })
)

it.scoped("loss breaks links, at the same frames for the same seed", () =>
  Effect.gen(function* () {
    const history = (seed: number) =>
      Effect.gen(function* () {
        const network = yield* MemoryNetwork.make({ seed, loss: 0.2 })
        const log: Array<number | string> = []
        let send = (_: Uint8Array) => true
        for (const name of ["a", "b"]) {
          const transport = yield* Effect.provide(Transport, network.transport(name))
          yield* transport.open({
            room: "room",
            maxFrameBytes: 1,
            dialFailed: () => {},
            attach: (link) => {
              if (link.dialed) send = link.send
              const closed = () => {
                log.push("break")
                link.close({ reason: "closed" })
              }
              return { frame: ([n]) => void log.push(n), malformed: () => {}, drained: () => {}, closed }
            }
          })
        }
        yield* network.connect("a", "b")
        for (let n = 0; n < 30; n++) {
          send(Uint8Array.of(n))
          yield* TestClock.adjust(100)
        }
        return log
      }).pipe(Effect.scoped)
    const first = yield* history(1)
    const arrived = first.filter((entry) => entry !== "break").length
    expect(arrived).toBeGreaterThan(15)
    expect(arrived).toBeLessThan(30)
    expect(yield* history(1)).toEqual(first)
    expect(yield* history(2)).not.toEqual(first)
  })
)

it.scoped("a bad delay or loss is refused by name", () =>
  Effect.gen(function* () {
    const network = yield* MemoryNetwork.make()
    expect(yield* Effect.flip(MemoryNetwork.make({ loss: 2 }))).toMatchObject({ option: "loss" })
    expect(yield* Effect.flip(network.connect("a", "b", { delay: -1 }))).toMatchObject({ option: "delay" })
  })
)
