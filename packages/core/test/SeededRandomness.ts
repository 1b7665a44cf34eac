/**
 * Runs before each of core's test files. Core draws every nonce, key and id from `crypto.getRandomValues`, which this
 * replaces with a sequence that the test's name decides. A test then gets the same bytes on every run, whether alone or
 * after others. `FLOODMESH_RANDOM_SEED=anything` gives every test another sequence.
 *
 * Tests on real sockets must not load this: processes that drew the same bytes would have one identity.
 */
import { createCipheriv, createHash } from "node:crypto"
import { beforeEach, expect } from "vitest"

const { getRandomValues } = Object.getPrototypeOf(crypto)

const seed = (name: string) => {
  const key = createHash("sha256").update(`${process.env.FLOODMESH_RANDOM_SEED ?? ""}\n${name}`)
  const sequence = createCipheriv("aes-256-ctr", key.digest(), new Uint8Array(16))
  // Not a spy, which a test's `vi.restoreAllMocks()` would remove.
  crypto.getRandomValues = (array) => {
    // The real function still refuses what it would in production, such as more than 64 KiB.
    const { buffer, byteOffset, byteLength } = getRandomValues.call(crypto, array)
    new Uint8Array(buffer, byteOffset, byteLength).set(sequence.update(new Uint8Array(byteLength)))
    return array
  }
}

seed("what a file draws as it loads")
beforeEach(() => seed(`test: ${expect.getState().currentTestName}`))
