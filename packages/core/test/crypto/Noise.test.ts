/** Our Noise against `noise-handshake`, which is built on libsodium and shares no code with it. */
import TheirCipher from "noise-handshake/cipher.js"
import TheirNoise from "noise-handshake/noise.js"
import { afterAll, describe, expect, it, vi } from "vitest"
import { toHex, utf8 } from "../../src/wire/Bytes.ts"
import { Random } from "../simulator/Random.js"

afterAll(() => void vi.doUnmock("../../src/crypto/Platform.ts"))

describe.each(["node:crypto", "@noble"])("on %s", async (primitives) => {
  vi.resetModules()
  vi.doMock("../../src/crypto/Platform.ts", async (original) => ({
    ...(await original()),
    ...(primitives === "@noble" && { nodeCrypto: undefined })
  }))
  const { Noise } = await import("../../src/crypto/Noise.ts")
  const { agreementKey } = await import("../../src/crypto/X25519.ts")

  const pair = (initiator: boolean, prologue = "prologue") => {
    const key = agreementKey()
    const theirs = new TheirNoise("XX", !initiator)
    theirs.initialise(utf8("prologue"))
    return { key, theirs, ours: new Noise(initiator, utf8(prologue), key) }
  }

  const shakeHands = (initiator: boolean, random: Random) => {
    const { key, ours, theirs } = pair(initiator)
    for (const step of [0, 1, 2]) {
      const payload = random.bytes(random.pick([0, 1, 200]))
      const weWrite = (step === 1) !== initiator
      const read = weWrite ? theirs.recv(ours.write()(payload)) : ours.read(theirs.send(payload)).payload
      expect(toHex(read)).toBe(toHex(payload))
    }
    return { key, ours, theirs }
  }

  describe.each([true, false])("as the initiator: %s", (initiator) => {
    it("the handshake carries its payloads, and both sides end with one hash", () => {
      for (let seed = 0; seed < 5; seed++) {
        const { key, ours, theirs } = shakeHands(initiator, new Random(seed))
        expect([theirs.hash, theirs.rs].map(toHex)).toEqual([ours.hash, key.publicKey].map(toHex))
      }
    })

    it("transport messages cross both ways, past the first byte of the counter", () => {
      const random = new Random(1)
      const { ours, theirs } = shakeHands(initiator, random)
      const { send, receive } = ours.split()
      const [rx, tx] = [new TheirCipher(theirs.rx), new TheirCipher(theirs.tx)]
      for (let i = 0; i < 300; i++) {
        const text = random.bytes(i)
        expect(toHex(rx.decrypt(send.encrypt(text)))).toBe(toHex(text))
        expect(toHex(receive.decrypt(tx.encrypt(text)))).toBe(toHex(text))
      }
    })

    it("a transport message is read once, in its place, and in its own direction", () => {
      const { ours, theirs } = shakeHands(initiator, new Random(1))
      const tx = new TheirCipher(theirs.tx)
      const [first, second] = [tx.encrypt(utf8("1")), tx.encrypt(utf8("2"))]
      const read = (...frames) => {
        const { receive } = ours.split()
        return frames.map((frame) => receive.decrypt(frame) !== undefined)
      }
      expect(read(first, second)).toEqual([true, true])
      expect(read(first, first)).toEqual([true, false])
      expect(read(second)).toEqual([false])
      expect(read(ours.split().send.encrypt(utf8("1")))).toEqual([false])
    })
  })

  it("another prologue fails the handshake", () => {
    const { ours, theirs } = pair(true, "another")
    theirs.recv(ours.write()(utf8("")))
    expect(ours.read(theirs.send())).toMatchObject({ _tag: "Malformed" })
  })

  it.each([0, 1])("the ephemeral key %i, which would fix the shared secret, is refused", (point) => {
    const { ours } = pair(false)
    ours.read(Uint8Array.of(point, ...new Uint8Array(31)))
    expect(ours.write()).toMatchObject({ _tag: "Malformed" })
  })
})
