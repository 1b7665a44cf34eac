/** Every decoder gives a value or a tagged error for any bytes, and no more memory than the bytes took. */
import { describe, expect, it } from "vitest"
import { Malformed } from "../../src/base/Errors.js"
import { seal, unseal } from "../../src/crypto/Aead.js"
import { Noise } from "../../src/crypto/Noise.js"
import { agreementKey } from "../../src/crypto/X25519.js"
import { MAX_STATE_BYTES, parseJson } from "../../src/presence/Json.js"
import { EMPTY, toHex, utf8 } from "../../src/wire/Bytes.js"
import { fromLegacy, toLegacy } from "../../src/wire/Legacy.js"
import { decodeBundle, decodePacket, Kind, MAX_ID_BYTES, makePacket, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { Random } from "../simulator/Random.js"
import { mutate, sample, varint } from "./Fuzz.js"

/** Bytes, characters and elements in a value. */
const sizeOf = (value): number => {
  if (typeof value === "string" || value instanceof Uint8Array) return value.length
  return typeof value === "object" && value !== null
    ? Object.values(value).reduce((sum, part) => sum + 1 + sizeOf(part), 0)
    : 0
}

/** Decodes good input and mutations of it. Some mutations must pass and some fail, or they prove little. */
const fuzz = (good: (random: Random) => Uint8Array, decode, check = (_value, _input: Uint8Array) => {}) => {
  const outcomes = new Set<boolean>()
  for (let seed = 0; seed < 500; seed++) {
    const random = new Random(seed)
    const original = good(random)
    expect(decode(original), `seed ${seed}`).not.toBeInstanceOf(Error)
    for (let i = 0; i < 4; i++) {
      const input = mutate(original, random)
      try {
        const value = decode(input)
        outcomes.add(value instanceof Malformed)
        if (!(value instanceof Malformed)) check(value, input)
      } catch (cause) {
        throw new Error(`Seed ${seed} gave the input ${toHex(input)}`, { cause })
      }
    }
  }
  expect(outcomes.size).toBe(2)
}

const noLarger = (value, input: Uint8Array) => expect(sizeOf(value)).toBeLessThanOrEqual(input.length)

describe.each(Object.entries(Proto).filter(([, value]) => value.fields !== undefined))("%s", (_, codec) => {
  it("reads any bytes as Malformed, or as a value that is no larger and can be written again", () =>
    fuzz(
      (random) => codec.encode(sample(codec.fields, random)),
      codec.decode,
      (value, input) => {
        noLarger(value, input)
        expect(codec.decode(codec.encode(value))).toEqual(value)
      }
    ))

  it("believes no length that the bytes do not bear out, and no more elements than a field's cap", () => {
    for (const { number, type, most } of [...codec.fields, { number: 999, type: "bytes", most: 0 }]) {
      const delimited = type !== "uint" && type !== "bool"
      const tag = varint(number * 8 + (delimited ? 2 : 0))
      for (const length of delimited ? [2, 2 ** 31, 2 ** 32 + 1, 2 ** 53, 2 ** 63] : []) {
        expect(codec.decode(Uint8Array.of(...tag, ...varint(length), 0))).toBeInstanceOf(Malformed)
      }
      expect(codec.decode(Uint8Array.of(...tag, ...Array(200).fill(0x80), 0))).toBeInstanceOf(Malformed)
      const repeated = (count) =>
        codec.decode(
          Uint8Array.from(
            Array(count)
              .fill([...tag, 0])
              .flat()
          )
        )
      if (most > 0) expect([most, most + 1].map((count) => repeated(count) instanceof Malformed)).toEqual([false, true])
    }
  })
})

const bundleOfTwo = (random: Random) =>
  Proto.Bundle.encode({ topic: random.next() < 0.5 ? undefined : "news", messages: [random.bytes(3), random.bytes(9)] })

const goodPacket = (random: Random) =>
  Proto.Packet.encode({
    origin: random.bytes(random.pick([1, 32, 64])),
    seqno: makeSeqno(random.bytes(8), random.between(1, 1000)),
    ...random.pick([
      { data: random.bytes(5) },
      { kind: random.pick([Kind.kept, Kind.transient]), count: 2, data: bundleOfTwo(random) },
      { kind: Kind.direct, to: random.bytes(32) },
      { kind: Kind.record, record: { slot: 1, slots: 2, peer: random.bytes(32), peerRun: random.bytes(8) } }
    ])
  })

it("a packet that decodes has ids and counters within their bounds", () =>
  fuzz(
    goodPacket,
    (packet) => decodePacket({ packet }),
    ({ origin, seqno, first, end }) => {
      for (const length of [origin.length / 2, seqno.length]) expect(length >= 1 && length <= MAX_ID_BYTES).toBe(true)
      expect(Number.isSafeInteger(end) && first < end && end - first <= Proto.MAX_BUNDLE_MESSAGES).toBe(true)
    }
  ))

it("a bundle that decodes has as many messages as its packet says", () => {
  const packet = makePacket({ origin: utf8("o"), seqno: makeSeqno(EMPTY, 0), kind: Kind.kept, count: 2 })
  fuzz(
    bundleOfTwo,
    (data) => decodeBundle(packet, data),
    ({ messages }) => expect(messages).toHaveLength(2)
  )
})

it("a legacy frame that decodes keeps no field that a legacy node does not know", () =>
  fuzz(goodPacket, fromLegacy, ({ packet }, input) => {
    noLarger(packet, input)
    expect(["seqno", "origin", "data"]).toEqual(expect.arrayContaining(Object.keys(Proto.Packet.decode(packet))))
  }))

it("any packet gives a legacy link good frames or none", () => {
  const kinds = new Set()
  for (let seed = 0; seed < 2000; seed++) {
    const random = new Random(seed)
    const frames = toLegacy({ packet: mutate(goodPacket(random), random) }, utf8("me"))
    for (const frame of frames) kinds.add(decodePacket(fromLegacy(frame)).kind)
  }
  expect([...kinds]).toEqual([Kind.plain])
})

it("state is JSON or Malformed, however deep or large", () => {
  const state = '{"name":"é\\u0000","at":[1.5e3,-2,null],"__proto__":{"polluted":true}}'
  fuzz(() => utf8(state), parseJson, noLarger)
  expect({}.polluted).toBeUndefined()
  const half = MAX_STATE_BYTES / 2
  expect(Array.isArray(parseJson(utf8("[".repeat(half) + "]".repeat(half))))).toBe(true)
  expect(parseJson(utf8("[".repeat(MAX_STATE_BYTES)))).toBeInstanceOf(Malformed)
  expect(parseJson(utf8("1".repeat(MAX_STATE_BYTES + 1)))).toBeInstanceOf(Malformed)
})

it("unseal opens what was sealed, and nothing that differs in its bytes or its context", () => {
  for (let seed = 0; seed < 500; seed++) {
    const random = new Random(seed)
    const [key, context, text] = [32, 48, seed % 40].map(random.bytes)
    const sealed = seal(key, context, text)
    const opened = [
      unseal(key, context, sealed),
      unseal(key, context, mutate(sealed, random)),
      unseal(key, context, sealed.subarray(0, seed % sealed.length)),
      unseal(key, mutate(context, random), sealed)
    ]
    expect(opened, `seed ${seed}`).toEqual([text, undefined, undefined, undefined])
  }
})

it.each([0, 1, 2])("a Noise handshake whose message %i was changed ends in Malformed", (target) => {
  const key = agreementKey()
  const outcome = (change) => {
    const sides = [true, false].map((initiator) => new Noise(initiator, EMPTY, key))
    for (const step of [0, 1, 2]) {
      const complete = sides[step % 2].write()
      if (complete instanceof Malformed) return complete._tag
      const message = complete(utf8("payload"))
      const read = sides[1 - (step % 2)].read(step === target ? change(message) : message)
      if (read instanceof Malformed) return read._tag
    }
    return "complete"
  }
  expect(outcome((message) => message)).toBe("complete")
  for (let seed = 0; seed < 60; seed++) {
    expect(
      outcome((message) => mutate(message, new Random(seed))),
      `seed ${seed}`
    ).toBe("Malformed")
  }
})
