import { readFileSync } from "node:fs"
import protobuf from "protobufjs"
import { describe, expect, it } from "vitest"
import { Malformed } from "../../src/base/Errors.js"
import { BusFrame } from "../../src/wire/BusFrame.js"
import { fromHex, toHex } from "../../src/wire/Bytes.js"
import { ChannelFrame } from "../../src/wire/ChannelFrame.js"
import * as Proto from "../../src/wire/Proto.js"
import { Random } from "../simulator/Random.js"

const source = readFileSync(new URL("../../floodmesh.proto", import.meta.url), "utf8")
const { root } = protobuf.parse(source, { alternateCommentMode: true })
root.resolveAll()

// LazyFrame is a second reading of Frame, not a message of its own.
const codecs = Object.entries({ ...Proto, BusFrame, ChannelFrame }).filter(
  ([name, value]) => value.fields !== undefined && name !== "LazyFrame"
)

const SCALARS = { bytes: "bytes", string: "string", uint: "uint64", bool: "bool" }

const ourLayout = (fields) =>
  fields.map(({ name, number, type, most }) => [name, number, most > 0, SCALARS[type] ?? ourLayout(type.fields)])

const specifiedLayout = (type) =>
  type.fieldsArray.map((field) => [
    field.name,
    field.id,
    field.repeated,
    field.resolvedType ? specifiedLayout(field.resolvedType) : field.type
  ])

const element = (type, random) => {
  if (type === "bool") return random.next() < 0.5
  if (type === "uint") return Math.max(0, 2 ** random.between(0, 53) - random.between(1, 2))
  if (type === "bytes") return random.bytes(random.pick([0, 1, 32, 127, 128, 300]))
  if (type === "string") return random.pick(["", "a", "\0", "\ufeffé", "房间🌊"]).repeat(random.between(1, 30))
  return sample(type.fields, random)
}

const sample = (fields, random) =>
  Object.fromEntries(
    fields
      .filter(() => random.next() < 0.7)
      .map(({ name, type, most }) => [
        name,
        most === 0
          ? element(type, random)
          : Array.from({ length: random.between(1, Math.min(most, 3)) }, () => element(type, random))
      ])
  )

/** Bytes as hex, so that a Buffer and a Uint8Array compare equal. */
const plain = (value) => {
  if (value instanceof Uint8Array) return toHex(value)
  if (Array.isArray(value)) return value.map(plain)
  if (typeof value !== "object") return value
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, plain(inner)]))
}

it("floodmesh.proto has the messages that the code has, and no others", () => {
  const specified = root.lookup("floodmesh").nestedArray.map((type) => type.name)
  expect(specified.sort()).toEqual(codecs.map(([name]) => name).sort())
})

describe.each(codecs)("%s", (name, codec) => {
  it("has the specified fields, each with a comment", () => {
    const type = root.lookupType(name)
    expect(ourLayout(codec.fields)).toEqual(specifiedLayout(type))
    expect(type.fieldsArray.filter((field) => !field.comment).map((field) => field.name)).toEqual([])
  })

  it("reads what protobufjs writes, and writes what it reads", () => {
    const type = root.lookupType(name)
    for (let seed = 0; seed < 100; seed++) {
      const value = sample(codec.fields, new Random(seed))
      const theirs = type.encode(type.fromObject(value)).finish()
      expect(plain(codec.decode(theirs)), `seed ${seed}`).toEqual(plain(value))
      const read = type.toObject(type.decode(Buffer.from(codec.encode(value))), { longs: Number })
      expect(plain(read), `seed ${seed}`).toEqual(plain(value))
    }
  })
})

it("LazyFrame reads a Frame and leaves its batch encoded", () => {
  for (let seed = 0; seed < 100; seed++) {
    const frame = sample(Proto.Frame.fields, new Random(seed))
    const expected = frame.batch ? { ...frame, batch: Proto.Batch.encode(frame.batch) } : frame
    expect(Proto.LazyFrame.decode(Proto.Frame.encode(frame)), `seed ${seed}`).toEqual(expected)
  }
})

it("unknown fields of every wire type are skipped", () => {
  const unknown = `7801 79${"00".repeat(8)} 7a02ffff 7d${"00".repeat(4)}`.replaceAll(" ", "")
  expect(Proto.Envelope.decode(fromHex(`${unknown}1805`))).toEqual({ ttl: 5 })
})

it.each([
  ["a field that runs past the end", "0a05aa"],
  ["a number that is cut short", "1880"],
  ["a number of 2^53", "188080808080808010"],
  ["a known field with another wire type", "0801"],
  ["the field number 0", "0001"]
])("%s is malformed", (_, hex) => {
  expect(Proto.Envelope.decode(fromHex(hex))).toBeInstanceOf(Malformed)
})

it("a repeated field is read up to its cap and no further", () => {
  const batch = (length) => Proto.Batch.decode(Proto.Batch.encode({ items: Array(length).fill({}) }))
  expect(batch(Proto.MAX_BATCH_ITEMS).items).toHaveLength(Proto.MAX_BATCH_ITEMS)
  expect(batch(Proto.MAX_BATCH_ITEMS + 1)).toBeInstanceOf(Malformed)
})
