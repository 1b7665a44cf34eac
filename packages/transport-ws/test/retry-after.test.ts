import type * as Net from "node:net"
import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { waitAskedBy } from "../src/RetryAfter.js"
import { WebSocketRelay } from "../src/server/index.js"
import { client, until, websiteOf } from "./Nodes.js"

const NOW = "Sun, 06 Nov 1994 08:49:37 GMT"

it.each([
  ["7", 7000],
  ["1.5", 1500],
  ["86400", 60_000],
  ["9".repeat(400), 60_000],
  ["Sun, 06 Nov 1994 08:49:47 GMT", 10_000],
  ["Sunday, 06-Nov-94 08:49:47 GMT", 10_000],
  ["Sun Nov  6 08:49:47 1994", 10_000],
  ["Sun, 06 Nov 1994 08:49:27 GMT", 0],
  ...["0", "-5", "", "soon", "5 s", undefined].map((text) => [text, 0] as const)
])("Retry-After: %.40s means a wait of %i ms", (header, wait) => {
  expect(waitAskedBy(header, NOW)).toBe(wait)
})

it("without a Date header, a date is compared with this machine's clock", () => {
  expect([waitAskedBy(NOW), waitAskedBy(new Date(Date.now() + 3_600_000).toUTCString())]).toEqual([0, 60_000])
})

it.scopedLive.each([
  { status: 429, headers: { "retry-after": "1" } },
  { status: 503, headers: { "retry-after": "Sun, 06 Nov 1994 08:49:38 GMT", date: NOW } }
])("a dial that gets $status waits as long as it is told, and then links", ({ status, headers }) =>
  Effect.gen(function* () {
    const server = yield* websiteOf((_, response) => response.writeHead(status, headers).end())
    const dials: Array<number> = []
    server.on("connection", () => dials.push(performance.now()))
    const node = yield* client(`ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`)
    yield* until(() => node.saw("LinkFailed").length > 0)
    yield* WebSocketRelay.make({ server })
    yield* node.awaitPeers(1)
    expect(dials).toHaveLength(2)
    expect(dials[1] - dials[0]).toBeGreaterThan(1000)
  })
)
