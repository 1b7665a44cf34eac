/** The way that docs/testing.md gives to test code that imports `join` itself. */
import { join } from "@floodmesh/client"
import { type TestRelay, testRelay } from "@floodmesh/client/testing"
import { afterEach, beforeEach, expect, it, vi } from "vitest"

let relay: TestRelay
beforeEach(() => {
  relay = testRelay()
})
afterEach(() => relay.close())

vi.mock("@floodmesh/client", async (original) => ({
  ...(await original()),
  join: (url, options) => relay.join(url, options),
  connect: (_url, options) => relay.connect(options)
}))

it("code that calls join with a URL lands in that room of the test relay", async () => {
  await join("ws://127.0.0.1:1/mesh/lobby").journal("chat").append("hello")
  expect((await relay.listEntries("lobby", "chat")).entries).toHaveLength(1)
})
