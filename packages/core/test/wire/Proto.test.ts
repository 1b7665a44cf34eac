import { readFileSync } from "node:fs"
import protobuf from "protobufjs"
import { describe, expect, it } from "vitest"
import { Malformed } from "../../src/base/Errors.js"
import { BusFrame } from "../../src/wire/BusFrame.js"
import { fromHex, toHex } from "../../src/wire/Bytes.js"
import { ChannelFrame } from "../../src/wire/ChannelFrame.js"
import { DocumentPart } from "../../src/wire/DocumentPart.js"
import * as Journal from "../../src/wire/JournalFrame.js"
import * as Proto from "../../src/wire/Proto.js"
import { Random } from "../simulator/Random.js"

const source = readFileSync(new URL("../../floodmesh.proto", import.meta.url), "utf8")
const { root } = protobuf.parse(source, { alternateCommentMode: true })
root.resolveAll()

// LazyFrame is a second reading of Frame, not a message of its own.
const codecs = Object.entries({ ...Proto, ...Journal, BusFrame, ChannelFrame, DocumentPart }).filter(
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
  ["the field number 0", "0001"],
  ["a field number of 2^29", "808080801000"],
  ["a number of 11 bytes", `18${"80".repeat(10)}00`],
  ["a single number that is packed", "1a0105"],
  ["a group that does not end", "7b0801"],
  ["a group that ends under another number", "7b74"],
  ["the end of a group that never began", "7c"],
  ["a nest of 100,000 groups", "7b".repeat(100_000) + "7c".repeat(100_000)]
])("%s is malformed", (_, hex) => {
  expect(Proto.Envelope.decode(fromHex(hex))).toBeInstanceOf(Malformed)
})

describe("what other encoders may write", () => {
  const codec = Object.fromEntries(codecs)
  const bytes = (hex) => fromHex(hex.replaceAll(" ", ""))

  it.each(["Offer", "Ask", "Want"])("%s is read with its numbers packed, as proto3 writes them by default", (name) => {
    const type = protobuf.parse(source.replaceAll(" [packed = false]", "")).root.resolveAll().lookupType(name)
    const lists = codec[name].fields.filter(({ most }) => most > 0)
    const value = Object.fromEntries(lists.map(({ name }) => [name, [0, 1, 2, 300, 2 ** 53 - 1]]))
    const packed = type.encode(type.fromObject(value)).finish()
    expect(packed[0] & 7).toBe(2)
    expect(codec[name].decode(packed)).toEqual(value)
  })

  it.each([
    [
      "packed and unpacked numbers are joined",
      "Ask",
      "1001 12020203 0a00 1004 120105",
      { origin: bytes(""), slots: [1, 2, 3, 4, 5] }
    ],
    ["an empty packed list is absent", "Ask", "1200", {}],
    ["the last of a scalar wins", "Envelope", "1801 0a01aa 1802 0a01bb", { ttl: 2, packet: bytes("bb") }],
    [
      "a message given twice is merged",
      "Item",
      "2a04 1801 2007 2a04 1802 2008 2a02 2809",
      { offer: { epoch: 2, slots: [7, 8], versions: [9] } }
    ],
    ["the messages of a list stay apart", "Batch", "0a021001 0a021802", { items: [{ mark: 1 }, { marked: 2 }] }],
    ["unknown groups are skipped with all that they hold", "Envelope", "1805 7b 1801 73 0a017c 74 7c", { ttl: 5 }],
    ["the highest field number is skipped", "Envelope", "f8ffffff0f01 1805", { ttl: 5 }],
    [
      "a tag, a number and a length may be padded",
      "Envelope",
      `9800 85${"80".repeat(8)}00 0a8100aa`,
      { ttl: 5, packet: bytes("aa") }
    ],
    ["any number but 0 is true", "Envelope", `28${"ff".repeat(9)}01`, { fetched: true }]
  ])("%s", (_, name, hex, value) => {
    expect(codec[name].decode(bytes(hex))).toStrictEqual(value)
  })

  it.each([
    ["runs past the end", "1203 0102"],
    ["ends within a number", "1201 80 01"],
    ["holds 2^53", "1208 8080808080808010"]
  ])("a packed list that %s is malformed", (_, hex) => {
    expect(Proto.Ask.decode(bytes(hex))).toBeInstanceOf(Malformed)
  })

  it("a list's cap counts its elements in every form", () => {
    const full = `328308 128008${"00".repeat(Proto.MAX_LISTED)}`
    expect(Proto.Item.decode(bytes(full)).ask.slots).toHaveLength(Proto.MAX_LISTED)
    for (const more of ["3202 1000", "3203 120100"])
      expect(Proto.Item.decode(bytes(full + more))).toBeInstanceOf(Malformed)
  })

  it("our own numbers are written unpacked, the only form that version 0.1.0 reads", () => {
    expect(toHex(Proto.Ask.encode({ slots: [1, 2] }))).toBe("10011002")
  })
})

it("a repeated field is read up to its cap and no further", () => {
  const batch = (length) => Proto.Batch.decode(Proto.Batch.encode({ items: Array(length).fill({}) }))
  expect(batch(Proto.MAX_BATCH_ITEMS).items).toHaveLength(Proto.MAX_BATCH_ITEMS)
  expect(batch(Proto.MAX_BATCH_ITEMS + 1)).toBeInstanceOf(Malformed)
})
