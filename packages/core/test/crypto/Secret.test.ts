import { hkdfSync, scryptSync } from "node:crypto"
import { ed25519 } from "@noble/curves/ed25519.js"
import { Redacted } from "effect"
import { expect, it } from "vitest"
import { generateSecret, isGenerated, sharedKeys } from "../../src/crypto/Secret.js"
import { toHex } from "../../src/wire/Bytes.js"

const keysOf = async (secret: Redacted.Redacted<string>, purpose = "room lobby") => {
  const { proof, sealing } = await sharedKeys(secret, purpose)
  return [proof.publicKey, sealing].map(toHex)
}

/** The same derivation on `node:crypto`. */
const expected = (material: string | Uint8Array) => {
  const derive = (use: string) => new Uint8Array(hkdfSync("sha256", material, "floodmesh", `${use} room lobby`, 32))
  return [ed25519.getPublicKey(derive("proof")), derive("sealing")].map(toHex)
}

const stretched = (text: string) => scryptSync(text, "floodmesh room lobby", 32, { N: 2 ** 15, maxmem: 2 ** 26 })

it("generated secrets differ, are safe in a URL, and print as redacted", () => {
  const secrets = Array.from({ length: 100 }, generateSecret)
  const texts = secrets.map(Redacted.value)
  expect(new Set(texts.map(encodeURIComponent))).toEqual(new Set(texts))
  expect(new Set(texts).size).toBe(100)
  expect(secrets.every(isGenerated)).toBe(true)
  expect(`${secrets[0]} ${JSON.stringify(secrets[0])}`).toBe('<redacted> "<redacted>"')
})

it("a generated secret is used as it is, and gives other keys in another room", async () => {
  const secret = generateSecret()
  expect(await keysOf(secret)).toEqual(expected(Redacted.value(secret)))
  expect(new Set([...(await keysOf(secret)), ...(await keysOf(secret, "room attic"))]).size).toBe(4)
})

it.each(["correct horse", "fm1_short"])(
  "the typed secret %s is stretched with scrypt, salted by the room",
  async (text) => {
    expect(await keysOf(Redacted.make(text))).toEqual(expected(stretched(text)))
  }
)

it("a typed secret opens the same room however a keyboard composes its letters", async () => {
  expect(await keysOf(Redacted.make("cafe\u0301"))).toEqual(expected(stretched("caf\u00e9")))
})
