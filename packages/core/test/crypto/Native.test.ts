/** Runtimes that have only a part of `node:crypto`. The results are checked against `@noble`. */
import nodeCrypto from "node:crypto"
import { chacha20poly1305 } from "@noble/ciphers/chacha.js"
import { ED25519_TORSION_SUBGROUP, ed25519, x25519 } from "@noble/curves/ed25519.js"
import { afterEach, expect, it, vi } from "vitest"
import { fromHex, toHex } from "../../src/wire/Bytes.ts"
import { Random } from "../simulator/Random.js"

afterEach(() => void vi.restoreAllMocks().unstubAllGlobals())

const { subtle } = crypto
const OPERATIONS = ["sign", "verify", "diffieHellman", "createCipheriv", "createDecipheriv"]

/** Checks every primitive on a `node:crypto` with these changes, and lists the operations that it still did. */
const operationsUsed = async (changes: object, withSodium = false) => {
  const spies = Object.fromEntries(OPERATIONS.map((name) => [name, vi.fn(nodeCrypto[name])]))
  const { getBuiltinModule } = process
  vi.spyOn(process, "getBuiltinModule").mockImplementation((id) =>
    id === "node:crypto" ? { ...nodeCrypto, ...spies, ...changes } : getBuiltinModule(id)
  )
  vi.resetModules()
  if (withSodium) vi.doUnmock("#sodium")
  else vi.doMock("#sodium", () => ({ sodium: undefined }))
  const { keyPair, verify } = await import("../../src/crypto/Ed25519.ts")
  const { agreementKey } = await import("../../src/crypto/X25519.ts")
  const { decrypt, encrypt } = await import("../../src/crypto/Aead.ts")
  for (const spy of Object.values(spies)) spy.mockClear()

  const [key, other, nonce, context, text] = [32, 32, 12, 8, 2000].map(new Random(0).bytes)
  const { publicKey, sign, agree } = keyPair(key) // at once everywhere, or `runSync` could not build a layer
  const signature = ed25519.sign(text, key)
  expect(await sign(text)).toEqual(signature)
  expect(await verify(toHex(publicKey), text, signature)).toBe(true)
  expect(await verify(toHex(publicKey), context, signature)).toBe(false)

  const theirs = x25519.getPublicKey(other)
  const ours = await agreementKey(key)
  expect([ours.publicKey, await ours.agree(theirs)]).toEqual([
    x25519.getPublicKey(key),
    x25519.getSharedSecret(key, theirs)
  ])
  await expect(async () => ours.agree(new Uint8Array(32))).rejects.toThrow()
  const { toMontgomery, toMontgomerySecret } = ed25519.utils
  const peer = ed25519.getPublicKey(other)
  expect(await agree(peer)).toEqual(x25519.getSharedSecret(toMontgomerySecret(key), toMontgomery(peer)))

  const sealed = chacha20poly1305(key, nonce, context).encrypt(text)
  expect(encrypt(key, nonce, context, text)).toEqual(sealed)
  expect([key, other].map((each) => decrypt(each, nonce, context, sealed))).toEqual([text, undefined])
  return OPERATIONS.filter((name) => spies[name].mock.calls.length > 0)
}

const unsupported = () => {
  throw new Error("not implemented")
}

it("sodium-native does every operation, with the same results", async () => {
  expect(await operationsUsed({}, true)).toEqual([])
})

it("without it, a whole node:crypto does every operation", async () => {
  expect(await operationsUsed({})).toEqual(OPERATIONS)
})

it.each([
  ...OPERATIONS.map((name) => [name, [name]]),
  ["createPrivateKey", ["sign", "diffieHellman"]],
  ["createPublicKey", ["verify", "diffieHellman"]],
  ["getCiphers", []]
])("where %s is missing or throws, only %j fall back", async (name, lost) => {
  for (const broken of [undefined, unsupported]) {
    expect(await operationsUsed({ [name]: broken })).toEqual(OPERATIONS.filter((each) => !lost.includes(each)))
    vi.restoreAllMocks()
  }
})

it("where only one curve is refused, the other stays native", async () => {
  const createPrivateKey = (input) => (input.type === "pkcs8" ? unsupported() : nodeCrypto.createPrivateKey(input))
  expect(await operationsUsed({ createPrivateKey })).toEqual(OPERATIONS.filter((name) => name !== "diffieHellman"))
})

const refuse = () => Promise.reject(new Error("NotSupportedError"))

it.each([
  ["WebCrypto", crypto.subtle],
  ["a WebCrypto that lacks the curves", { importKey: refuse, digest: (...args) => subtle.digest(...args) }],
  ["no WebCrypto", undefined]
])("with %s alone, the results are the same", async (_, its) => {
  vi.stubGlobal("crypto", { subtle: its, getRandomValues: (array) => nodeCrypto.randomFillSync(array) })
  const nothing = Object.fromEntries([...OPERATIONS, "createHash"].map((name) => [name, undefined]))
  expect(await operationsUsed(nothing)).toEqual([])
})

it("an id has a key for direct messages only if it is a point of the curve, and not of small order", async () => {
  vi.resetModules()
  const { agree } = await (await import("../../src/crypto/Ed25519.ts")).keyPair(new Uint8Array(32))
  const random = new Random(1)
  const ids = [...Array.from({ length: 100 }, () => random.bytes(32)), ...ED25519_TORSION_SUBGROUP.map(fromHex)]
  const isUsable = (id) => ed25519.utils.isValidPublicKey(id, false) && !ed25519.Point.fromBytes(id).isSmallOrder()
  expect(ids.map((id) => agree(id) !== undefined)).toEqual(ids.map(isUsable))
  expect(new Set(ids.map(isUsable)).size).toBe(2)
})
