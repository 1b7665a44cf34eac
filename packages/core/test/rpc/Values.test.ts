import { Rpc, RpcGroup, RpcSerialization, RpcServer } from "@effect/rpc"
import { describe, expect, it } from "@effect/vitest"
import { decode, encode } from "cborg"
import { Effect, Layer, Schema, Stream } from "effect"
import { decodeMessage, encodeMessage } from "../../src/rpc/Cbor.js"
import { MeshRpc } from "../../src/rpc/index.js"
import { connect, line, reasonOf } from "./Calls.js"

/** A client of a server, two hops away, whose `One` returns its value and whose `Many` streams its values as one chunk. */
const echoing = (schema) =>
  Effect.gen(function* () {
    const group = RpcGroup.make(
      Rpc.make("One", { payload: { value: schema }, success: schema }),
      Rpc.make("Many", { payload: { value: schema, count: Schema.Int }, success: schema, stream: true })
    )
    const handlers = group.toLayer({
      One: ({ value }) => Effect.succeed(value),
      Many: ({ value, count }) => Stream.fromIterable(Array(count).fill(value))
    })
    const { a, c } = yield* line()
    yield* c.provide(
      Layer.build(Layer.provide(RpcServer.layer(group), [handlers, MeshRpc.layerProtocolServer({ name: "echo" })]))
    )
    return yield* connect(a, c, "echo", group)
  })

const viaMessagePack = (value) => {
  const parser = RpcSerialization.msgPack.unsafeMake()
  return parser.decode(parser.encode({ value }))[0].value
}

/** Shows what `toEqual` overlooks: the order of keys and members. */
const inOrder = (value) => {
  if (value instanceof Map || value instanceof Set) return [value.constructor.name, [...value].map(inOrder)]
  if (Array.isArray(value)) return value.map(inOrder)
  if (value instanceof Uint8Array) return ["bytes", ...value]
  return value?.constructor === Object ? ["Object", Object.entries(value).map(inOrder)] : value
}

const { BigIntFromSelf, DateFromSelf } = Schema

it.scoped.each([
  [
    "DateFromSelf",
    Schema.Array(DateFromSelf),
    [0, -1, 1_700_000_000_123, 8.64e15 - 1, Number.NaN].map((ms) => new Date(ms))
  ],
  ["BigIntFromSelf", Schema.Array(BigIntFromSelf), [0n, 1n, -1n, 2n ** 40n, 2n ** 64n - 1n, -(2n ** 63n)]],
  [
    "MapFromSelf",
    Schema.MapFromSelf({ key: Schema.String, value: BigIntFromSelf }),
    new Map([
      ["2", 2n],
      ["1", 1n]
    ])
  ],
  [
    "MapFromSelf with other keys",
    Schema.MapFromSelf({ key: DateFromSelf, value: Schema.Int }),
    new Map([
      [new Date(1), 1],
      [new Date(1), 2]
    ])
  ],
  ["SetFromSelf", Schema.SetFromSelf(BigIntFromSelf), new Set([2n, 1n])],
  ["a record", Schema.Record({ key: Schema.String, value: Schema.Int }), { zebra: 1, b: 2, ant: 3 }],
  ["a key named __proto__", Schema.Unknown, JSON.parse('{"__proto__":{"a":1},"hints":2}')]
])("%s arrives unchanged in a request, a reply and a stream", ([, schema, value]) =>
  Effect.gen(function* () {
    const client = yield* echoing(schema)
    const streamed = yield* Stream.runCollect(client.Many({ value, count: 2 }))
    expect(inOrder([yield* client.One({ value }), ...streamed])).toEqual(inOrder([value, value, value]))
  })
)

it.scoped("values with no schema arrive as they do through MessagePack", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    const value = [
      [
        undefined,
        null,
        { b: undefined, a: 1 },
        Number.NaN,
        -0,
        -Infinity,
        2 ** 40,
        2 ** 60,
        0.1,
        "\ufeff",
        Uint8Array.of(1)
      ],
      [1, 1n, new Date(5), new Map(), new Map([[{ b: 1n }, new Map([[1, [new Date(6)]]])]])],
      [new TypeError("wrong", { cause: 1n }), /a/g, new URL("https://example.com/a")]
    ]
    expect(inOrder(yield* client.Echo({ value }))).toEqual(inOrder(viaMessagePack(value)))
  })
)

it.scoped("a bigint beyond 64 bits and a cycle fail their call as undecodable", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    const cycle = new Map()
    cycle.set(1, new Set([cycle]))
    for (const value of [2n ** 64n, cycle]) expect(yield* reasonOf(client.Echo({ value }))).toBe("undecodable")
  })
)

it.scoped("a request that takes many pieces of its channel is answered", () =>
  Effect.gen(function* () {
    const { client } = yield* line()
    for (const size of [70_000, 4_000_000]) expect(yield* client.Echo({ value: "a".repeat(size) })).toHaveLength(size)
  })
)

it.scoped("a stream's values arrive though together they are too large for one message", () =>
  Effect.gen(function* () {
    const client = yield* echoing(Schema.Uint8ArrayFromSelf)
    const values = yield* Stream.runCollect(client.Many({ value: new Uint8Array(2 ** 20), count: 5 }))
    expect([...values].map(({ length }) => length)).toEqual(Array(5).fill(2 ** 20))
  })
)

describe("with version 0.1.0, which uses cborg with no options", () => {
  const value = [1n, -(2n ** 60n), 2 ** 40, -0, new Map([["a", 1n]]), { z: undefined, a: Uint16Array.of(1) }]
  const before = decode(encode(value))

  it("it reads from us what it reads from its own kind", () => {
    expect(decode(encodeMessage({ value })).value).toStrictEqual(before)
  })

  it("we read from it what its own kind reads", () => {
    expect(decodeMessage(encode({ value }))).toStrictEqual({ value: before })
  })
})

it.each([[[1, 2]], [[4, 0]], [[4, 259]], [[4, 258]], [[4, 999]], [[4]], [["a", 2]], [7]])(
  "hints of %j, which do not fit their message, are refused",
  (hints) => {
    const message = (list) => encode({ hints: encode(list), value: 1 })
    expect(decodeMessage(message([4, 2])).value).toBe(1n)
    expect(() => decodeMessage(message(hints))).toThrow()
  }
)
