import { expect, test } from "vitest"
import { makeBundle } from "../src/bundle/Bundle.js"
import { MAX_OWN_KB, PROGRAMS } from "../src/bundle/Part.js"

const own = await makeBundle(PROGRAMS.react, "own")

// The target stands, and is missed: docs/performance.md has the figure. Once it is met, this fails and becomes a `test`.
test.fails("MISSED: react, core and transport-ws add at most 35 kB gzipped to Effect, Atom, React and @noble", () => {
  expect(own.gzippedKb).toBeLessThanOrEqual(MAX_OWN_KB)
})

test("what react, core and transport-ws add grows no further than 91 kB gzipped", () => {
  expect(own.code).toContain("@floodmesh/core/Broadcast")
  expect(own.gzippedKb).toBeLessThanOrEqual(91)
})

test("the plain client takes at most 140 kB gzipped, also once an app has bundled it again", async () => {
  expect((await makeBundle(PROGRAMS.client, "total")).gzippedKb).toBeLessThanOrEqual(140)
})

test("a browser bundle needs no Node polyfill", async () => {
  expect((await makeBundle(PROGRAMS.everything, "total")).nodeModules).toEqual([])
  expect((await makeBundle(PROGRAMS.everything, "own")).code).not.toMatch(/\bBuffer\b|\brequire\(/)
  expect((await makeBundle(`export * from "node:os"`, "own")).nodeModules).toEqual(["node:os"])
})

test("Presence, Direct and Relay shake out of a program that uses only Broadcast", async () => {
  expect((await makeBundle(PROGRAMS["broadcast-only"], "own")).serviceModules).toEqual([])
  expect((await makeBundle(PROGRAMS.everything, "own")).serviceModules).toEqual(
    expect.arrayContaining(["presence/Presence.js", "direct/Direct.js", "relay/Relay.js"])
  )
})
