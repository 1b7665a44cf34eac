import { expect, it } from "@effect/vitest"
import { Cause, Effect, Exit, Stream, TestClock } from "effect"
import { MeshRpc } from "../../src/rpc/index.js"
import { settle } from "../Mesh.js"
import { begin, connect, line, Refused, reasonOf, serve, within } from "./Calls.js"

const all = <A, E>(stream: Stream.Stream<A, E>) => Effect.map(Stream.runCollect(stream), (chunk) => [...chunk])

it.scoped("a call two hops away gets its reply, and no node sees it as a message", () =>
  Effect.gen(function* () {
    const { client, a, b, c } = yield* line()
    const value = { text: "房间🌊", bytes: Uint8Array.of(0, 255), list: [null, undefined, -1.5, Infinity, true] }
    expect(yield* client.Echo({ value })).toEqual(value)
    expect(yield* client.Zeros({ size: 1_000_000 })).toHaveLength(1_000_000)
    expect([a, b, c].flatMap(({ received }) => received)).toEqual([])
  })
)

it.scoped("a node is client and server at once, under several names, and can call itself", () =>
  Effect.gen(function* () {
    const { client, a, c } = yield* line()
    yield* serve(a)
    const other = yield* serve(a, "other")
    const clients = [client, yield* connect(c, a), yield* connect(a, a)]
    const callers = yield* Effect.forEach(clients, (each) => each.Who(), { concurrency: 3 })
    expect(callers.map(([id]) => id)).toEqual([a.id, c.id, a.id])
    yield* (yield* connect(c, a, "other")).Echo({ value: 1 })
    expect(other.counts.started).toBe(1)
  })
)

it.scoped("a handler knows the caller's id, whatever the headers claim", () =>
  Effect.gen(function* () {
    const { client, a, b } = yield* line()
    const headers = { caller: b.id, "@floodmesh/core/Caller": b.id }
    expect(yield* client.Who(undefined, { headers })).toEqual([a.id, b.id])
    expect(Cause.pretty(yield* Effect.flip(Effect.sandbox(MeshRpc.caller)))).toContain("only in the handler")
  })
)

it.scoped("a stream gives its values in order, and then its end or its error", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    expect((yield* all(client.Flood({ count: 5 }))).map(([first]) => first)).toEqual([1, 2, 3, 4, 5])
    expect(yield* all(client.Ticks({ gaps: [] }))).toEqual([])
    expect(yield* all(Stream.catchAll(client.Breaks(), Stream.succeed))).toEqual([1, 2, new Refused({ code: 7 })])
  })
)

it.scoped("a stream that is not read holds its handler back, delays no other call, and does not time out", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    const mailbox = yield* client.Flood({ count: 120 }, { asMailbox: true })
    yield* TestClock.adjust("40 seconds")
    expect(server.counts.produced).toBeGreaterThan(16)
    expect(server.counts.produced).toBeLessThan(50)
    expect(yield* client.Echo({ value: 1 })).toBe(1)
    for (let i = 1; i <= 120; i++) expect((yield* mailbox.take)[0]).toBe(i)
  })
)

it.scoped("a notification returns once it is sent, and its handler runs on until the timeout", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    yield* MeshRpc.notify(client.Sleep({ ms: 3000 }))
    yield* MeshRpc.notify(client.Sleep({ ms: 9000 }))
    yield* MeshRpc.notify(client.Fail())
    yield* TestClock.adjust(4999)
    expect(server.counts).toMatchObject({ started: 2, finished: 1, interrupted: 0 })
    yield* TestClock.adjust(1)
    expect([server.counts.interrupted, yield* server.pending]).toEqual([1, 0])
  })
)

it.scoped("discard drops the result and waits for the handler; within notify it does not wait", () =>
  Effect.gen(function* () {
    const { client, server, a, c } = yield* line()
    const discard = { discard: true } as const
    expect(yield* client.Fail(undefined, discard)).toBeUndefined()
    const call = yield* begin(client.Sleep({ ms: 1000 }, discard))
    expect(yield* call.state).toBe("pending")
    yield* MeshRpc.notify(client.Echo({ value: 1 }, discard))
    yield* TestClock.adjust(1000)
    expect([yield* call.state, server.counts.started]).toEqual(["ok", 2])
    expect(yield* reasonOf((yield* connect(a, c, "other")).Fail(undefined, discard))).toBe("unavailable")
  })
)

it.scoped.each([
  { name: "by default", set: (call) => call, ms: 5000 },
  { name: "when set shorter", set: within(200), ms: 200 },
  { name: "when set longer", set: within("1 minute"), ms: 60_000 }
])("a call times out $name after $ms ms, and its handler is interrupted", ({ set, ms }) =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    const call = yield* begin(set(client.Sleep({ ms: 1e6 })))
    yield* TestClock.adjust(ms - 1)
    expect([yield* call.state, server.counts.interrupted]).toEqual(["pending", 0])
    yield* TestClock.adjust(1)
    expect([yield* call.state, server.counts.interrupted, yield* server.pending]).toEqual(["timeout", 1, 0])
  })
)

it.scoped("each side times out by itself when it hears nothing of the other", () =>
  Effect.gen(function* () {
    const { client, server, network } = yield* line()
    const call = yield* begin(within(500)(client.Sleep({ ms: 1e6 })))
    yield* network.silence("a", "b")
    yield* TestClock.adjust(500)
    expect([yield* call.state, server.counts.interrupted]).toEqual(["timeout", 1])
  })
)

it.scoped("a call with an infinite timeout waits as long as its handler takes", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    const call = yield* begin(within(Infinity)(client.Sleep({ ms: 70_000 })))
    yield* TestClock.adjust(70_000)
    expect(yield* call.state).toBe("ok")
  })
)

it.scoped("a stream's timeout counts for each chunk anew", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    const got: Array<number> = []
    const ticks = client.Ticks({ gaps: [900, 901, 902, 1001] })
    const call = yield* begin(within(1000)(Stream.runForEach(ticks, (gap) => Effect.sync(() => got.push(gap)))))
    yield* TestClock.adjust(4000)
    expect([got, yield* call.state, server.counts.interrupted]).toEqual([[900, 901, 902], "timeout", 1])
  })
)

it.scoped("interrupting a call, or leaving a stream early, interrupts the handler", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    yield* (yield* begin(client.Sleep({ ms: 1000 }))).interrupt
    expect(server.counts.interrupted).toBe(1)
    yield* all(Stream.take(client.Ticks({ gaps: [0, 1000] }), 1))
    yield* settle
    expect([server.counts.interrupted, yield* server.pending]).toEqual([2, 0])
  })
)

it.scoped("600 calls at once each run once and get their own reply", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    const values = Array.from({ length: 600 }, (_, i) => i)
    expect(yield* Effect.forEach(values, (value) => client.Echo({ value }), { concurrency: 600 })).toEqual(values)
    yield* settle
    expect([server.counts.started, yield* server.pending]).toEqual([600, 0])
  })
)

it.scoped("calls that time out while they wait their turn leave every place free", () =>
  Effect.gen(function* () {
    const { client, server } = yield* line()
    const crowd = Effect.forEach(Array(200), () => Effect.exit(client.Sleep({ ms: 1e6 })), { concurrency: 200 })
    const first = yield* Effect.fork(crowd)
    yield* TestClock.adjust(5000)
    expect((yield* first).filter(Exit.isSuccess)).toEqual([])
    yield* settle
    expect(yield* server.pending).toBe(0)
    yield* begin(crowd)
    expect(yield* server.pending).toBe(128)
  })
)
