import { join } from "node:path"
import { RpcClient } from "@effect/rpc"
import { Broadcast } from "@floodmesh/core"
import { CallTimeout, MeshRpc } from "@floodmesh/core/rpc"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Layer, Stream } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import { WebSocket } from "ws"
import { describeInBrowser, servePage } from "./Browser.js"
import { Oracle, plainNode, Questions } from "./pages/Oracle.js"

describeInBrowser("RPC served by a real browser", (open) => {
  it("a call from Node reaches it through a relay that can read neither way, and fails when the tab closes", async () => {
    const { page, errors } = await open(await servePage(join(import.meta.dirname, "pages/answer.ts")))
    const emit = vi.spyOn(WebSocket.prototype, "emit")
    onTestFinished(() => emit.mockRestore())
    const question = "a confidential question"
    const answer = question.toUpperCase()

    const calls = Effect.gen(function* () {
      const { peer, fields } = yield* Oracle.first()
      const client = yield* Effect.provide(
        RpcClient.make(Questions),
        yield* Layer.build(MeshRpc.layerProtocolClient(peer))
      )
      const { id, peers } = yield* Broadcast
      expect(yield* client.Ask({ question })).toEqual({ answer, caller: id, agent: expect.stringContaining("Chrome") })
      expect(JSON.stringify(yield* peers)).not.toContain(peer)

      const frames = emit.mock.calls.flatMap(([event, data]) => (event === "message" ? [Buffer.from(data)] : []))
      const seen = Buffer.concat(frames)
      expect([fields.place, question, answer].filter((text) => seen.includes(text))).toEqual([fields.place])
      expect(errors).toEqual([])

      const failure = yield* Effect.flip(Stream.runForEach(client.Wait(), () => Effect.promise(() => page.close())))
      expect(MeshRpc.reasonOf(failure)).toBe("peer-gone")
    }).pipe(Effect.scoped, Effect.provideService(CallTimeout, "1 minute"))

    await Effect.gen(function* () {
      const { url } = yield* WebSocketRelay.make({ port: 0, encrypt: false })
      yield* Effect.promise(() => page.evaluate(`answer(${JSON.stringify(url)})`))
      yield* Effect.provide(calls, plainNode(url))
    }).pipe(Effect.scoped, Effect.runPromise)
  })
})
