/** A neighbour that speaks the protocol by hand, so that it can break any one rule and keep the rest. */
import { concatBytes } from "@noble/hashes/utils.js"
import { Effect } from "effect"
import { type KeyPair, keyPair } from "../../src/crypto/Ed25519.js"
import { Noise } from "../../src/crypto/Noise.js"
import { randomBytes } from "../../src/crypto/Platform.js"
import { agreementKey } from "../../src/crypto/X25519.js"
import { Notary } from "../../src/node/Notary.js"
import { EMPTY, toPeerId } from "../../src/wire/Bytes.js"
import { type Fields, Kind, makeSeqno } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import { bytes, settle } from "../Mesh.js"
import { plug } from "./Wire.js"

/** An identity that signs whatever packet it is asked to. `sealing` is the key of a private room. */
export const author = (room = "default", sealing?: Uint8Array, key = keyPair(randomBytes(32))) => {
  const run = randomBytes(8)
  const notary = new Notary(room, key, true, sealing)
  let [counter, version] = [0, 0]
  const sign = (fields: Fields): Proto.Envelope => {
    const { bytes, signature } = notary.issue(fields)
    return { packet: bytes, signature }
  }
  const stream = randomBytes(8)
  return {
    key,
    run,
    id: toPeerId(key.publicKey),
    sign,
    message: (text: string, topic?: string) =>
      sign({ kind: Kind.kept, seqno: makeSeqno(stream, counter++), data: bundle(text, topic) }),
    record: (record: Proto.Record, data?: Uint8Array) =>
      sign({ kind: Kind.record, seqno: makeSeqno(run, ++version), record, data })
  }
}

export const bundle = (text: string, topic?: string) => Proto.Bundle.encode({ topic, messages: [bytes(text)] })

export const fieldsOf = (envelope: Proto.Envelope) => Proto.Packet.decode(envelope.packet) as Fields

/** The same envelope and signature around a packet with other fields. */
export const altered = (envelope: Proto.Envelope, change: Fields): Proto.Envelope => ({
  ...envelope,
  packet: Proto.Packet.encode({ ...fieldsOf(envelope), ...change })
})

export interface Conduct {
  readonly as?: ReturnType<typeof author>
  readonly initiator?: boolean
  /** The room to ask a relay for. */
  readonly room?: string
  /** The node takes the link for one that it dialled. */
  readonly dialed?: boolean
  /** Says that it would do without encryption, and does without whatever the node says. */
  readonly plain?: boolean
  /** Offers slices and prompt acknowledgements. Without it, the link is one to a released node. */
  readonly paced?: boolean
  /** What to claim in place of the truth. `prove` signs this handshake with a key. */
  readonly claims?: (prove: (key: KeyPair) => Uint8Array) => Proto.Credentials
}

/** Shakes hands with `node` in whichever room that is in, and accepts the link whatever the node's verdict. */
export const rogue = (node, { as = author(), initiator = true, dialed, room, plain, paced, claims }: Conduct = {}) =>
  Effect.gen(function* () {
    const wire = yield* plug(node, { dialed, room })
    const next = Effect.map(settle, () => wire.frames.shift())
    const theirs = yield* next
    const nonce = new Uint8Array(16).fill(initiator ? 255 : 0)
    const ours = Proto.Hello.encode({ version: Proto.VERSION, nonce, room: Proto.Hello.decode(theirs).room, plain })
    wire.send(ours)
    const prologue = Proto.Bundle.encode({ topic: "floodmesh", messages: initiator ? [ours, theirs] : [theirs, ours] })
    const noise = new Noise(initiator, prologue, agreementKey())
    const prove = (key: KeyPair) => key.sign(concatBytes(bytes("floodmesh link\0"), noise.hash))
    let credentials: Proto.Credentials = {}
    let shown: Proto.Credentials = {}
    for (const step of [0, 1, 2]) {
      if ((step === 1) === initiator) {
        shown = Proto.Credentials.decode(noise.read(yield* next).payload)
        continue
      }
      const complete = noise.write()
      credentials = { id: as.key.publicKey, run: as.run, signature: prove(as.key), ...claims?.(prove) }
      wire.send(complete(step === 0 ? EMPTY : Proto.Credentials.encode(credentials)))
    }
    const ciphers = plain ? undefined : noise.split()
    const sendRaw = (text: Uint8Array) => wire.send(ciphers ? ciphers.send.encrypt(text) : text)
    sendRaw(Proto.Frame.encode({ paced }))
    yield* settle

    const frames: Array<Proto.Frame> = []
    const heard = () => {
      for (const frame of wire.frames.splice(0))
        frames.push(Proto.Frame.decode(ciphers?.receive.decrypt(frame) ?? frame))
      return frames
    }
    const items = () => heard().flatMap(({ batch }) => batch?.items ?? [])
    const sendItems = (...items: Array<Proto.Item>) =>
      Effect.suspend(() => {
        sendRaw(Proto.Frame.encode({ batch: { items } }))
        return settle
      })
    return {
      ...as,
      wire,
      credentials,
      /** The node's own credentials. */
      shown,
      sendRaw,
      sendItems,
      /** Sends the envelopes in one batch. */
      send: (...envelopes: Array<Proto.Envelope>) => sendItems(...envelopes.map((envelope) => ({ envelope }))),
      items,
      /** The envelopes that the node has sent, of one kind. */
      envelopes: (kind: number = Kind.kept) =>
        items().flatMap(({ envelope }) => (envelope && fieldsOf(envelope).kind === kind ? [envelope] : [])),
      /** What the node said as it refused or closed the link. */
      refusal: () => heard().find(({ close }) => close)?.close,
      /** The records that put it on the roster, with this JSON for its state. */
      presence: (state: string) => [
        as.record({ slot: 0, slots: 2, name: "state" }, bytes(state)),
        as.record({ slot: 1, slots: 2, peer: shown.id, peerRun: shown.run })
      ]
    }
  })
