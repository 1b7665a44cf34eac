/** The inputs from which `version-1.json` was recorded. That file may gain entries, and none of it may change. */
import { Effect, Redacted } from "effect"
import { vi } from "vitest"
import { keyPair } from "../../src/crypto/Ed25519.js"
import { identitySeed, privateRoomName, sharedKeys } from "../../src/crypto/Secret.js"
import { Notary } from "../../src/node/Notary.js"
import { toHex, toPeerId } from "../../src/wire/Bytes.js"
import { Kind, makeSeqno } from "../../src/wire/Packet.js"
import { bytes, mesh } from "../Mesh.js"

const secret = Redacted.make(`fm1_${"A".repeat(43)}`)
const identity = (name: string) => keyPair(identitySeed(Redacted.make(name)))
export const [sender, receiver] = [identity("sender"), identity("receiver")]
const keys = sharedKeys(secret, "room lobby")

export const derived = async () => ({
  id: toHex(sender.publicKey),
  privateRoom: privateRoomName(keys),
  typedSecretRoom: privateRoomName(await sharedKeys(Redacted.make("a typed secret"), "room lobby"))
})

export const notary = (name: string, key) =>
  name.startsWith("private")
    ? new Notary(privateRoomName(keys), key, true, keys.sealing)
    : new Notary("lobby", key, true, undefined)

const draft = { seqno: makeSeqno(bytes("a stream"), 300), topic: "news", messages: [bytes("one"), bytes("two")] }
const direct = { ...draft, kind: Kind.direct, to: toPeerId(receiver.publicKey) }
const record = { kind: Kind.record, seqno: draft.seqno, record: { slots: 1, name: "state" }, data: bytes("{}") }

export const packets = {
  kept: (notary) => notary.bundle({ ...draft, kind: Kind.kept }),
  transient: (notary) => notary.bundle({ ...draft, kind: Kind.transient }),
  record: (notary) => notary.issue(record),
  direct: (notary) => notary.bundle(direct),
  "private kept": (notary) => notary.bundle({ ...draft, kind: Kind.kept }),
  "private record": (notary) => notary.issue(record),
  "private direct": (notary) => notary.bundle(direct)
}

/** A constant, not a sequence, so that the order in which a node draws its random bytes is free to change. */
export const fixRandomness = () => vi.spyOn(crypto, "getRandomValues").mockImplementation((array) => array.fill(7))

/** A node whose side of a handshake is the same every time. */
export const predictableNode = Effect.gen(function* () {
  yield* Effect.acquireRelease(Effect.sync(fixRandomness), (spy) => Effect.sync(() => spy.mockRestore()))
  return (yield* mesh("a")).nodes.a
})
