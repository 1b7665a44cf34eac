import { join } from "node:path"
import { BroadcastLive, generateSecret } from "@floodmesh/core"
import { WebSocketRelay, WebSocketServer } from "@floodmesh/transport-ws/server"
import { Effect, Layer, Redacted } from "effect"
import { expect, it } from "vitest"
import { describeInBrowser, PLAIN_HOST, servePage } from "./Browser.js"
import { COUNT, exchange } from "./pages/Exchange.js"
import { meet, member } from "./pages/Meeting.js"

describeInBrowser("a node in a real browser", (open) => {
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

  it("a page on plain http, with no crypto.subtle, trades signed messages and presence with Node in any room", async () => {
    const plain = (url: string) => url.replace("127.0.0.1", PLAIN_HOST)
    const { page, errors } = await open(plain(await servePage(join(import.meta.dirname, "pages/guest.ts"))))
    expect(await page.evaluate("[isSecureContext, typeof crypto.subtle]")).toEqual([false, "undefined"])
    const report = (id: unknown, state: string) => ({
      saw: { id, state },
      heard: { origin: id, verified: true, text: `hello from ${state}` }
    })
    await Effect.gen(function* () {
      const { url } = yield* WebSocketRelay.make({ port: 0 })
      for (const secret of [undefined, Redacted.value(generateSecret()), "typed by a person"]) {
        const inPage = Effect.promise(() =>
          page.evaluate<{ id: string }>(`guest(${JSON.stringify(plain(url))}, ${JSON.stringify(secret)})`)
        )
        const [node, guest] = yield* Effect.all([meet("Node"), inPage], { concurrency: 2 }).pipe(
          Effect.provide(member(url, secret))
        )
        expect(node).toMatchObject(report(guest.id, "the page"))
        expect(guest).toMatchObject(report(node.id, "Node"))
      }
      expect(errors).toEqual([])
    }).pipe(Effect.scoped, Effect.runPromise)
  })
})
