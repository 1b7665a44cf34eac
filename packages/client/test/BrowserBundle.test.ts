/** The tests of rooms and ports once more, on the minified bundle that a page gets. It has other crypto than Node's. */
import { vi } from "vitest"
import "./Ending.test.js"
import "./Port.test.js"
import "./Room.test.js"

vi.mock("../dist/node/index.js", async () => {
  // Node 20 has no WebSocket of its own.
  globalThis.WebSocket ??= (await import("ws")).WebSocket
  return import("../dist/browser/index.js")
})
