/** The relay and the other members: `room.js SIZE`. It sends its URL, and then lets a member `"join"` or `"leave"` on request. */
import { Broadcast } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import { runForGood } from "../harness/Nodes.js"

const { url } = await runForGood(WebSocketRelay.make({ port: 0 }))
const members: Array<Scope.CloseableScope> = []

const join = Effect.gen(function* () {
  const scope = yield* Scope.make()
  const transport = yield* Layer.buildWithScope(WebSocketTransport.layer({ urls: [url] }), scope)
  const node = yield* Broadcast.make().pipe(Effect.provide(transport), Scope.extend(scope))
  yield* node.awaitPeers(1)
  members.push(scope)
})
const leave = Effect.suspend(() => Effect.forEach(members.splice(-1), (scope) => Scope.close(scope, Exit.void)))

await Effect.runPromise(Effect.replicateEffect(join, Number(process.argv[2]), { concurrency: 20 }))
process.on("disconnect", () => process.exit())
process.on("message", (request) => Effect.runFork(request === "join" ? join : leave))
process.send?.(url)
