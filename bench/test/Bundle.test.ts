import { expect, test } from "vitest"
import { makeBundle } from "../src/bundle/Bundle.js"
import { MAX_OWN_KB, PROGRAMS } from "../src/bundle/Part.js"

test("react, core and transport-ws add at most 35 kB gzipped to Effect, Atom, React and @noble", async () => {
  const { gzippedKb, code } = await makeBundle(PROGRAMS.react, "own")
  expect(code).toContain("@floodmesh/core/Broadcast")
  expect(gzippedKb).toBeLessThanOrEqual(MAX_OWN_KB)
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
