/** Seeded bad input. */
import type { Random } from "../simulator/Random.js"

const NUMBERS = [0, 1, 2, 3, 4, 127, 128, 1024, 1025, 65_536, 2 ** 31, 2 ** 32, 2 ** 52 - 1, 2 ** 52, 2 ** 53 - 1]
const TEXTS = ["", "state", "topics", "__proto__", "\0\u001b[2J", "房间🌊", "x".repeat(256)]

export const varint = (value: number): Array<number> =>
  value < 128 ? [value] : [(value % 128) | 128, ...varint(Math.floor(value / 128))]

/** A value for any codec's `fields`, drawn from the edges of each type, and from `known` bytes such as real ids. */
export const sample = (fields, random: Random, known: Array<Uint8Array> = []) => {
  const element = (type) => {
    if (type === "bool") return random.next() < 0.5
    if (type === "uint") return random.pick(random.next() < 0.5 ? NUMBERS : NUMBERS.slice(0, 5))
    if (type === "string") return random.pick(TEXTS)
    if (type !== "bytes") return sample(type.fields, random, known)
    return known.length > 0 && random.next() < 0.7
      ? random.pick(known)
      : random.bytes(random.pick([0, 1, 8, 16, 32, 64, 65]))
  }
  const valueFor = ({ type, most }) =>
    most === 0 ? element(type) : Array.from({ length: random.between(1, Math.min(most, 3)) }, () => element(type))
  return Object.fromEntries(fields.filter(() => random.next() < 0.7).map((field) => [field.name, valueFor(field)]))
}

const edit = (bytes: Uint8Array, random: Random): Uint8Array => {
  const at = random.between(0, Math.max(0, bytes.length - 1))
  const splice = (removed: number, added: Iterable<number>) =>
    Uint8Array.of(...bytes.subarray(0, at), ...added, ...bytes.subarray(at + removed))
  return random.pick([
    () => random.bytes(random.between(0, 100)),
    () => bytes.slice(0, at),
    () => splice(1, [bytes[at] ^ (1 << random.between(0, 7))]),
    () => splice(1, [random.pick([0, 0x7f, 0x80, 0xff])]),
    () => splice(1, varint(random.pick(NUMBERS))),
    () => splice(random.between(1, 8), []),
    () => splice(0, random.bytes(random.between(1, 8))),
    () => splice(0, bytes.subarray(random.between(0, at), at))
  ])()
}

/** Random bytes, or `bytes` cut short or edited; never the same bytes. */
export const mutate = (bytes: Uint8Array, random: Random): Uint8Array => {
  const edited = edit(bytes, random)
  const result = random.next() < 0.3 ? edit(edited, random) : edited
  return Buffer.compare(result, bytes) === 0 ? mutate(bytes, random) : result
}
