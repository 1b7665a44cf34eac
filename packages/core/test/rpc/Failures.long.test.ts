import { Rpc, RpcGroup } from "@effect/rpc"
import { expect, it } from "@effect/vitest"
import { Cause, Effect, Exit, Schema, Stream, TestClock } from "effect"
import { afterEach, vi } from "vitest"
import { Switchboard } from "../../src/channel/Switchboard.js"
import { Channels, ChannelsLive, generateSecret } from "../../src/index.js"
import { frame } from "../../src/rpc/Wire.js"
import * as Proto from "../../src/wire/Proto.js"
import { mesh, settle } from "../Mesh.js"
import { Random } from "../simulator/Random.js"
import { mutate } from "../trust/Fuzz.js"
import { rogue } from "../trust/Rogue.js"
import { wiretap } from "../trust/Wire.js"
import { begin, connect, line, Refused, reasonOf, serve, within } from "./Calls.js"

afterEach(() => void vi.restoreAllMocks())

const channelsOf = (node) => node.provide(Effect.provide(Channels, ChannelsLive))

it.scoped("the handler's own failure arrives as its typed error", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    expect(yield* Effect.flip(client.Fail())).toStrictEqual(new Refused({ code: 7 }))
  })
)

it.scoped("an unknown method, a payload that does not fit and a name that is not served are told apart", () =>
  Effect.gen(function* () {
    const { a, c, server } = yield* line()
    const group = RpcGroup.make(
      Rpc.make("Missing"),
      Rpc.make("Absent", { success: Schema.Int, stream: true }),
      Rpc.make("Sleep", { payload: { ms: Schema.String } })
    )
    const client = yield* connect(a, c, undefined, group)
    expect(yield* reasonOf(client.Missing())).toBe("unknown-method")
    expect(yield* reasonOf(Stream.runDrain(client.Absent()))).toBe("unknown-method")
    expect(yield* reasonOf(client.Sleep({ ms: "long" }))).toBe("undecodable")
    expect(yield* reasonOf((yield* connect(a, c, "other")).Who())).toBe("unavailable")
    expect(yield* reasonOf((yield* connect(a, { id: "nobody" })).Who())).toBe("unavailable")
    expect(server.counts.started).toBe(0)
  })
)

it.scoped("a peer that has never used channels does not answer, so a call to it times out", () =>
  Effect.gen(function* () {
    const { a, b } = yield* line()
    const call = yield* begin((yield* connect(a, b)).Who())
    yield* TestClock.adjust(5000)
    expect(yield* call.state).toBe("timeout")
  })
)

it.scoped("a request or a reply that cannot be carried fails its call as undecodable", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    expect(yield* reasonOf(client.Echo({ value: () => {} }))).toBe("undecodable")
    expect(yield* reasonOf(client.Echo({ value: new Uint8Array(4 * 2 ** 20) }))).toBe("undecodable")
    expect(yield* reasonOf(client.Zeros({ size: 4 * 2 ** 20 }))).toBe("undecodable")
  })
)

it.scoped.each([
  ["die", "died"],
  ["throw", "thrown"],
  ["misfit", "integer"]
] as const)("a handler's defect fails only its own call: %s", ([how, words]) =>
  Effect.gen(function* () {
    const { client } = yield* line()
    const other = yield* begin(client.Sleep({ ms: 1000 }))
    const cause = yield* Effect.flip(Effect.sandbox(client.Die({ how })))
    expect([Cause.isDie(cause), Cause.pretty(cause)]).toEqual([true, expect.stringContaining(words)])
    yield* TestClock.adjust(1000)
    expect(yield* other.state).toBe("ok")
  })
)

it.scoped.each(["stops", "is cut off"])("when the server's node %s, calls fail within 2 s and nothing stays", (how) =>
  Effect.gen(function* () {
    const turn = vi.spyOn(Switchboard.prototype, "turn")
    const { client, server, network, c } = yield* line()
    const open = () => [...new Set(turn.mock.contexts)].map(({ endpoints }) => endpoints.size)
    const call = yield* begin(within(Infinity)(client.Sleep({ ms: 1e6 })))
    const stream = yield* begin(within(Infinity)(Stream.runDrain(client.Ticks({ gaps: [0, 1e6] }))))
    expect(open()).toEqual([2, 2])
    yield* how === "stops" ? c.stop : network.disconnect("b", "c")
    yield* TestClock.adjust(2000)
    expect([yield* call.state, yield* stream.state]).toEqual(["peer-gone", "peer-gone"])
    expect([server.counts.interrupted, yield* server.pending, open()]).toEqual([2, 0, [0, 0]])
  })
)

it.scoped("a server closes at once with calls running, which fail, and its name is free again", () =>
  Effect.gen(function* () {
    const { client, server, c } = yield* line()
    yield* client.Who()
    yield* client.Flood({ count: 200 }, { asMailbox: true })
    const call = yield* begin(client.Sleep({ ms: 1e6 }))
    expect(yield* (yield* begin(server.close)).state).toBe("ok")
    expect([yield* call.state, server.counts.interrupted, yield* server.pending]).toEqual(["peer-gone", 1, 0])
    expect(yield* reasonOf(client.Who())).toBe("unavailable")
    yield* serve(c)
    expect(yield* client.Echo({ value: 1 })).toBe(1)
  })
)

it.scoped("a request is not run again when its packets are replayed, even to the server restarted", () =>
  Effect.gen(function* () {
    const { start } = yield* mesh("", { encrypt: false })
    const identity = generateSecret()
    const [a, b] = [yield* start("a"), yield* start("b", { identity })]
    const first = yield* serve(b)
    const { recorded, carry } = yield* wiretap(a, b)
    const call = yield* begin((yield* connect(a, b)).Echo({ value: 1 }))
    yield* carry
    expect([yield* call.state, first.counts.started]).toEqual(["ok", 1])
    const envelopes = recorded[0].flatMap(
      (bytes) => Proto.Frame.decode(bytes).batch?.items?.flatMap(({ envelope }) => envelope ?? []) ?? []
    )
    const replay = (node, server) =>
      Effect.gen(function* () {
        const relay = yield* rogue(node)
        let opened = 0
        for (const envelope of envelopes) {
          yield* relay.send(envelope)
          opened = Math.max(opened, yield* server.pending)
        }
        return { opened, started: server.counts.started }
      })
    expect(yield* replay(b, first)).toEqual({ opened: 0, started: 1 })
    yield* b.stop
    const again = yield* start("b", { identity })
    expect(yield* replay(again, yield* serve(again))).toEqual({ opened: 1, started: 0 })
  })
)

const request = { tag: "Echo", payload: { value: [1, "two"] }, headers: [["a", "b"]], timeout: 5000, notify: false }

it.scoped("a channel that carries its request twice runs it once", () =>
  Effect.gen(function* () {
    const { a, c, server } = yield* line()
    const channel = yield* (yield* channelsOf(a)).open(c.id, "rpc")
    const bytes = yield* frame({ ...request, tag: "Sleep", payload: { ms: 1000 } })
    yield* channel.write(Uint8Array.of(...bytes, ...bytes))
    yield* Effect.zipRight(settle, channel.write(bytes))
    yield* TestClock.adjust(3000)
    expect(server.counts).toMatchObject({ started: 1, finished: 1 })
  })
)

it.scoped("rubbish, mutated requests and silence leave a server serving, with nothing pending", () =>
  Effect.gen(function* () {
    const { a, c, client, server } = yield* line()
    const channels = yield* channelsOf(a)
    const random = new Random(1)
    const valid = yield* frame(request)
    const inputs = [
      ...Array.from({ length: 150 }, () => mutate(valid, random)),
      Uint8Array.of(255, 255, 255, 255),
      Uint8Array.of(0, 0, 0, 5, 0x9a, 255, 255, 255, 255),
      new Uint8Array(65_540).map((_, i) => (i < 4 ? Number(i === 1) : 0x81)),
      new Uint8Array(0),
      yield* frame({ ...request, timeout: Number.NaN }),
      yield* frame({ ...request, tag: "__proto__" })
    ]
    for (const input of inputs) yield* (yield* channels.open(c.id, "rpc")).write(input)
    expect(yield* client.Echo({ value: 1 })).toBe(1)
    yield* TestClock.adjust("30 seconds")
    expect(yield* server.pending).toBe(0)
  })
)

it.scoped("a mutated reply ends its call at once, and the client goes on", () =>
  Effect.gen(function* () {
    const { a, b } = yield* line()
    const random = new Random(2)
    const valid = yield* frame({ _tag: "Exit", exit: { _tag: "Success", value: new Uint8Array(3) } })
    const replies = [...Array.from({ length: 100 }, () => mutate(valid, random)), valid]
    const left = [...replies]
    const answer = ({ accept }) => Effect.scoped(Effect.flatMap(accept, ({ write }) => write(left.shift())))
    yield* Effect.fork(Stream.runForEach(yield* (yield* channelsOf(b)).listen("rpc"), answer))
    const client = yield* connect(a, b)
    const exits = yield* Effect.forEach(replies, () => Effect.exit(client.Zeros({ size: 3 })))
    expect(exits.filter(Exit.isFailure).length).toBeGreaterThan(80)
    expect(exits.at(-1)).toEqual(Exit.succeed(new Uint8Array(3)))
  })
)
