import { join } from "node:path"
import { BroadcastLive } from "@floodmesh/core"
import { WebSocketServer } from "@floodmesh/transport-ws/server"
import { Effect, Layer } from "effect"
import { expect, it } from "vitest"
import { describeInBrowser, servePage } from "./Browser.js"
import { COUNT, exchange } from "./pages/Exchange.js"

describeInBrowser("binary frames in a real browser", (open) => {
  it("messages of up to 1 MiB cross both ways between a page and Node, intact and in order", async () => {
    const { page, errors } = await open(await servePage(join(import.meta.dirname, "pages/burst.ts")))
    expect(errors).toEqual([])
    const inPage = Effect.flatMap(WebSocketServer, ({ url }) =>
      Effect.promise(() => page.evaluate(`burst(${JSON.stringify(url)})`))
    )
    const reports = await Effect.all([exchange(2, 1), inPage], { concurrency: 2 }).pipe(
      Effect.tap(() => expect(errors).toEqual([])),
      Effect.provide(Layer.provideMerge(BroadcastLive, WebSocketServer.layer({ port: 0 }))),
      Effect.runPromise
    )
    const intact = { received: COUNT, largest: 2 ** 20, wrong: [] }
    expect(reports).toEqual([intact, intact])
  })
})
