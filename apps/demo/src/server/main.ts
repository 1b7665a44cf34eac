import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as FiberSet from "effect/FiberSet"
import { RELAY_PATH } from "../RelayPath.js"
import { listen } from "./Listener.js"
import { bundle, respond } from "./Site.js"

/** An address that means "every interface" is not one that a browser can open. */
const pageUrl = (relayUrl: string): string => {
  const url = new URL("/", relayUrl.replace(/^ws/, "http"))
  if (url.hostname === "0.0.0.0" || url.hostname === "[::]") url.hostname = "127.0.0.1"
  return url.href
}

const demo = Effect.gen(function* () {
  const server = yield* listen(process.env)
  const bundling = yield* Effect.forkScoped(bundle)
  const run = yield* FiberSet.makeRuntime()
  // A tab that is reloaded during a restart waits for the bundle.
  server.on("request", (request, response) =>
    run(Effect.map(Fiber.join(bundling), (site) => respond(site, request, response)))
  )
  const relay = yield* WebSocketRelay.make({ server, path: RELAY_PATH })
  yield* Fiber.join(bundling)
  yield* Console.log(`The floodmesh demo is at ${pageUrl(relay.url)} (open it in two tabs; Ctrl+C stops it)`)
  return yield* Effect.never
})

demo.pipe(
  Effect.scoped,
  Effect.tapError(({ message }) => Console.error(message)),
  Effect.tapDefect(Effect.logError),
  NodeRuntime.runMain({ disableErrorReporting: true })
)
