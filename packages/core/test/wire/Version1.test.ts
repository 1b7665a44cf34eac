import { expect, it } from "@effect/vitest"
import { Effect, Redacted } from "effect"
import { onTestFinished } from "vitest"
import { NodeKey } from "../../src/broadcast/Broadcast.js"
import { deriveKey, roomKeys } from "../../src/crypto/Secret.js"
import { Seals } from "../../src/journal/Seals.js"
import { BusFrame } from "../../src/wire/BusFrame.js"
import { fromHex, fromUtf8, toHex } from "../../src/wire/Bytes.js"
import { ChannelFrame } from "../../src/wire/ChannelFrame.js"
import * as Journal from "../../src/wire/JournalFrame.js"
import { decodePacket, Kind } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { mesh, settle } from "../Mesh.js"
import { plug } from "../trust/Wire.js"
import { derived, fixRandomness, notary, packets, predictableNode, receiver, sender } from "./Version1.js"
import recorded from "./version-1.json"

const { LazyFrame: _, ...codecs } = { ...Proto, ...Journal, BusFrame, ChannelFrame }
const names = Object.keys(codecs).filter((name) => codecs[name].fields)
const withBytes = (fields) =>
  JSON.parse(JSON.stringify(fields), (_, value) => (value.startsWith?.("0x") ? fromHex(value.slice(2)) : value))

it.each(names)("a %s is written and read as recorded", (name) => {
  const { fields, bytes } = recorded.messages[name]
  expect(toHex(codecs[name].encode(withBytes(fields)))).toBe(bytes)
  expect(codecs[name].decode(fromHex(bytes))).toEqual(withBytes(fields))
})

it.each(["public", "private"])("a recorded entry of a %s room's journal verifies and opens", async (name) => {
  const keys = name === "private" ? await roomKeys("lobby", Redacted.make(`fm1_${"A".repeat(43)}`)) : undefined
  const seals = new Seals("lobby", keys && deriveKey(keys.sealing, "journal entries"), false)
  const { data } = await seals.open("chat", Journal.Entry.decode(fromHex(recorded.entries[name])))
  expect(fromUtf8(data)).toBe('"hello"')
})

it("secrets give the recorded id and room names", async () => {
  expect(await derived()).toEqual(recorded.derived)
})

it.scoped("a node with a secret is in the recorded room", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a", { room: "lobby", secret: Redacted.make(`fm1_${"A".repeat(43)}`) })).nodes
    expect(a[NodeKey].links.room).toBe(recorded.derived.privateRoom)
  })
)

it.each(Object.keys(packets))("a recorded %s packet verifies and opens", (name) => {
  const reader = notary(name, receiver)
  const packet = decodePacket(Proto.Envelope.decode(fromHex(recorded.packets[name])))
  expect([packet.origin, packet.signature.length, reader.verify(packet)]).toEqual([recorded.derived.id, 64, true])
  if (packet.kind === Kind.record) return expect(fromUtf8(reader.reveal(packet))).toBe("{}")
  const { topic, messages } = reader.open(packet)
  expect([packet.first, topic, messages.map(fromUtf8)]).toEqual([300, "news", ["one", "two"]])
})

it.each(Object.keys(packets))("a %s packet is signed and sealed as recorded", (name) => {
  const spy = fixRandomness()
  onTestFinished(() => spy.mockRestore())
  const { bytes, signature } = packets[name](notary(name, sender))
  expect(toHex(Proto.Envelope.encode({ packet: bytes, signature }))).toBe(recorded.packets[name])
})

it.scoped("a recorded handshake opens a link, and the encrypted frame after it is delivered", () =>
  Effect.gen(function* () {
    const node = yield* predictableNode
    const wire = yield* plug(node)
    for (const frame of recorded.handshake) {
      yield* settle
      wire.send(fromHex(frame))
    }
    yield* settle
    expect([wire.end, node.texts()]).toEqual([undefined, ["hello"]])
  })
)
