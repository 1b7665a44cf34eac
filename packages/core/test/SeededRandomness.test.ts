import { expect, it } from "vitest"
import { randomBytes } from "../src/crypto/Platform.js"

const draws: Array<Uint8Array> = []

it("a test draws the same random bytes each time that it runs, and no draw repeats the last", { repeats: 1 }, () => {
  const [first, second] = [randomBytes(16), randomBytes(16)]
  draws.push(first)
  expect(first).toEqual(draws[0])
  expect(second).not.toEqual(first)
})
