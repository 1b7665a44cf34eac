import { expect, it } from "@effect/vitest"
import { concatBytes } from "@noble/hashes/utils.js"
import { Effect } from "effect"
import { deriveKey } from "../../src/crypto/Secret.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, mesh, settle } from "../Mesh.js"
import { bundle, rogue } from "../trust/Rogue.js"
import { plug } from "../trust/Wire.js"

it.scoped("a neighbour with an unknown version is refused for good, with both versions named", () =>
  Effect.gen(function* () {
    const { a } = (yield* mesh("a")).nodes
    const wire = yield* plug(a)
    wire.send(Proto.Hello.encode({ version: 2, nonce: new Uint8Array(16), room: "default" }))
    yield* settle
    expect(wire.end).toMatchObject({
      reason: expect.stringMatching(/version 2 .* version 1; upgrade/),
      permanent: true
    })
    expect(yield* a.peers).toEqual([])
  })
)

it.scoped.each([
  { what: "field is delivered", kind: Kind.kept, delivered: ["new"] },
  { what: "kind is not delivered", kind: 99, delivered: [] }
])("a packet with an unknown $what, and is forwarded byte for byte", ({ kind, delivered }) =>
  Effect.gen(function* () {
    // newer - a - b - witness
    const { a, b } = (yield* mesh("ab")).nodes
    const [newer, witness] = [yield* rogue(a), yield* rogue(b)]
    const known = { kind, origin: newer.key.publicKey, seqno: makeSeqno(bytes("a stream"), 0), data: bundle("new") }
    const packet = Uint8Array.of(...Proto.Packet.encode(known), 0xf8, 0x07, 1)
    const domain = concatBytes(bytes("floodmesh packet\0"), deriveKey(bytes("default"), "room"))
    const signature = newer.key.sign(concatBytes(domain, packet))
    yield* newer.send({ packet, signature })
    expect(witness.envelopes(kind)).toMatchObject([{ packet, signature }])
    expect([a.texts(), b.texts()]).toEqual([delivered, delivered])
  })
)
