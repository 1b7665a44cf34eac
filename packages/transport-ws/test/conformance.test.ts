import { describe, it } from "@effect/vitest"
import { transportConformance } from "@floodmesh/core/testing"
import { Context, Effect, Layer } from "effect"
import { WebSocketTransport } from "../src/index.js"
import { WebSocketServer } from "../src/server/index.js"

const pair = Effect.gen(function* () {
  const server = yield* Layer.build(WebSocketServer.layer({ port: 0 }))
  const { url } = Context.get(server, WebSocketServer)
  return [WebSocketTransport.layer({ urls: [url] }), Layer.succeedContext(server)] as const
})

describe("WebSocket conformance", () => {
  for (const { name, run } of transportConformance(pair)) it.effect(name, () => run)
})
