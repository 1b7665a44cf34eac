import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { linked } from "./Nodes.js"
import { throttle } from "./Throttle.js"

it.scopedLive("a login of 16 KiB gets in, also when it arrives a few bytes at a time", () =>
  Effect.gen(function* () {
    const login = "x".repeat(16_384)
    const { port } = yield* WebSocketRelay.make({ port: 0, authorize: (request) => request.login === login && {} })
    const line = yield* throttle(port, 15_000)
    yield* linked(line.url, { login })
    expect(line.connections).toHaveLength(1)
  })
)
