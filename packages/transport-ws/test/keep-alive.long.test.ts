import { once } from "node:events"
import * as Net from "node:net"
import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { until } from "./Nodes.js"

it.scopedLive("a load balancer can reuse an idle connection, which outlasts the limit on a request's headers", () =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0 })
    const balancer = Net.connect(port, "127.0.0.1")
    const ask = Effect.promise(async () => {
      balancer.write("GET /healthz HTTP/1.1\r\nHost: relay\r\n\r\n")
      return String(await once(balancer, "data"))
    })
    // Cloudflare, the most patient, keeps a connection for 900 s.
    expect(Number(/keep-alive: timeout=(\d+)/i.exec(yield* ask)?.[1])).toBeGreaterThan(900)

    // A caller that never finishes its request is cut after 10 s, which is longer than Node's own keep-alive.
    const slow = Net.connect(port, "127.0.0.1").resume()
    slow.write("GET /healthz HTTP/1.1\r\n")
    yield* until(() => slow.closed)
    expect(balancer.readyState).toBe("open")
    expect(yield* ask).toMatch(/^HTTP\/1.1 200 /)
  })
)
