import * as nodeCrypto from "node:crypto"
import { ED25519_TORSION_SUBGROUP, ed25519 } from "@noble/curves/ed25519.js"
import { bytesToNumberLE, numberToBytesLE } from "@noble/curves/utils.js"
import { sha512 } from "@noble/hashes/sha2.js"
import { concatBytes } from "@noble/hashes/utils.js"
import { expect, it, vi } from "vitest"
import { nobleBackend, nodeBackend, sodiumBackend, verifyWith, webBackend } from "../../src/crypto/Ed25519.js"
import { sodium } from "../../src/crypto/NodeSodium.js"
import { toHex, utf8 } from "../../src/wire/Bytes.js"
import { Random } from "../simulator/Random.js"

const { BASE, ZERO, Fn, Fp } = ed25519.Point

const backends = {
  sodium: sodiumBackend(sodium),
  node: nodeBackend(nodeCrypto),
  web: webBackend(crypto.subtle),
  noble: nobleBackend,
  "web without Ed25519": webBackend({ importKey: () => Promise.reject(new Error("NotSupportedError")) } as never)
}

const expectAll = async (verdict: boolean, { key, message, signature }) => {
  for (const [name, backend] of Object.entries(backends)) {
    const what = `${name}: key ${toHex(key)}, signature ${signature && toHex(signature)}`
    expect(await verifyWith(backend)(toHex(key), message, signature), what).toBe(verdict)
  }
}

const honest = (random: Random) => {
  const [seed, message] = [random.bytes(32), random.bytes(random.between(1, 300))]
  return { seed, message, key: ed25519.getPublicKey(seed), signature: ed25519.sign(message, seed) }
}

const torsion = ED25519_TORSION_SUBGROUP.map((hex) => ed25519.Point.fromHex(hex))
const order8 = torsion.find((point) => !point.double().double().is0())

/**
 * Signs with the key `a·B + keyTorsion` and the nonce `r·B + nonceTorsion`. The equation with the cofactor always holds,
 * and messages are tried until the one without it does or does not, as `exact` asks.
 */
const craft = ({ a = 7n, r = 11n, keyTorsion = ZERO, nonceTorsion = ZERO, exact = true, ...encoded }) => {
  const key = encoded.key ?? BASE.multiplyUnsafe(a).add(keyTorsion).toBytes()
  const nonce = encoded.nonce ?? BASE.multiplyUnsafe(r).add(nonceTorsion).toBytes()
  for (let i = 0; i < 200; i++) {
    const message = utf8(`${i}`)
    const k = Fn.create(bytesToNumberLE(sha512(concatBytes(nonce, key, message))))
    const signature = concatBytes(nonce, numberToBytesLE(Fn.create(r + k * a), 32))
    if (nonceTorsion.add(keyTorsion.multiplyUnsafe(k % 8n)).is0() !== exact) continue
    expect(ed25519.verify(signature, message, key, { zip215: true }) || a === 0n).toBe(true)
    return { key, message, signature }
  }
  throw new Error("No message fits.")
}

it("all backends make the same signature, and accept it", async () => {
  for (let i = 0; i < 10; i++) {
    const { seed, key, message, signature } = honest(new Random(i))
    for (const backend of Object.values(backends)) expect(await backend.signer(seed, key)(message)).toEqual(signature)
    await expectAll(true, { key, message, signature })
  }
})

it("the web backend uses WebCrypto where that has Ed25519", async () => {
  const spies = [vi.spyOn(crypto.subtle, "sign"), vi.spyOn(crypto.subtle, "verify")]
  const { seed, key, message } = honest(new Random(0))
  await backends.web.verifier(key)(message, await backends.web.signer(seed, key)(message))
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([1, 1])
  vi.restoreAllMocks()
})

it.each(["key", "message", "signature"])("all refuse one changed bit in the %s", async (part) => {
  for (let i = 0; i < 20; i++) {
    const random = new Random(i)
    const signed = honest(random)
    signed[part][random.between(0, signed[part].length - 1)] ^= 1 << random.between(0, 7)
    await expectAll(false, signed)
  }
})

it("all refuse a key or a signature of the wrong length, or none", async () => {
  const signed = honest(new Random(0))
  const resized = (bytes) => [bytes.subarray(0, 0), bytes.subarray(0, -1), Uint8Array.of(...bytes, 0)]
  for (const key of resized(signed.key)) await expectAll(false, { ...signed, key })
  for (const signature of [undefined, ...resized(signed.signature)]) await expectAll(false, { ...signed, signature })
})

it.each([1n, 2n, 8n, 14n])("all refuse a good signature with %i times the group order added to S", async (times) => {
  const signed = craft({})
  await expectAll(true, signed)
  signed.signature.set(numberToBytesLE(bytesToNumberLE(signed.signature.subarray(32)) + times * Fn.ORDER, 32), 32)
  await expectAll(false, signed)
})

it("all refuse a key of small order, for which anyone can sign", async () => {
  for (const keyTorsion of torsion) await expectAll(false, craft({ a: 0n, keyTorsion }))
})

it("all refuse an R of small order", async () => {
  for (const nonceTorsion of torsion) await expectAll(false, craft({ r: 0n, nonceTorsion, keyTorsion: order8 }))
})

it.each([true, false])(
  "with a key or an R of mixed order, all follow the equation with no cofactor: %s",
  async (exact) => {
    for (const point of torsion.filter((point) => !point.is0())) {
      await expectAll(exact, craft({ keyTorsion: point, exact }))
      await expectAll(exact, craft({ keyTorsion: order8, nonceTorsion: point, exact }))
    }
  }
)

const SIGN = 1n << 255n

it.each([
  ["x = -0", 1n + SIGN],
  ["y = p + 1", Fp.ORDER + 1n],
  ["both", Fp.ORDER + 1n + SIGN]
])("all refuse the neutral point written with %s, as the key and as R", async (_, number) => {
  const point = numberToBytesLE(number, 32)
  await expectAll(false, craft({ a: 0n, key: point }))
  await expectAll(false, craft({ r: 0n, nonce: point }))
})

it("no backend is asked about a key or an R whose y is p or more", () => {
  const verify = verifyWith({ ...nobleBackend, verifier: () => () => true })
  const { key, message, signature } = honest(new Random(0))
  const asked = (number: bigint) => {
    const point = numberToBytesLE(number, 32)
    return [verify(toHex(point), message, signature), verify(toHex(key), message, concatBytes(point, key))]
  }
  expect(asked(Fp.ORDER - 2n)).toEqual([true, true])
  for (let y = Fp.ORDER; y < SIGN; y++) expect([...asked(y), ...asked(y + SIGN)]).not.toContain(true)
})

it("all refuse a key that is not on the curve", () =>
  expectAll(false, { ...honest(new Random(0)), key: numberToBytesLE(2n, 32) }))
