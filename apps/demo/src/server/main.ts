import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as FiberSet from "effect/FiberSet"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import { runBots } from "./Bots.js"
import { makeChain } from "./Chain.js"
import { control } from "./Controls.js"
import { openData } from "./Data.js"
import { hostOf, listen } from "./Listener.js"
import { bundle, respond } from "./Site.js"
import { serveStun } from "./Stun.js"

const demo = Effect.gen(function* () {
  const server = yield* listen(process.env)
  yield* Console.log("Starting three relays and bundling the page...")
  const data = yield* openData(process.env)
  const iceServersFor = yield* serveStun(server)
  const chain = yield* makeChain(server, hostOf(server), data.relayOptions)
  const bundling = yield* Effect.forkScoped(bundle)
  const run = yield* FiberSet.makeRuntime()
  // A tab that is reloaded during a restart waits for the bundle.
  server.on("request", (request, response) =>
    run(
      control(chain, iceServersFor, request, response) ??
        Effect.map(Fiber.join(bundling), (site) => respond(site, request, response))
    )
  )
  yield* Fiber.join(bundling)
  yield* Console.log(`Conversations are kept in ${data.file} (DEMO_DATA names another folder)`)
  yield* Console.log(`The floodmesh demo is at http://${hostOf(server)}/ (open it in two tabs; Ctrl+C stops it)`)
  yield* runBots(chain, data.privateKeyOf)
})

demo.pipe(
  Effect.scoped,
  // Relays warn of every link that they lose, and here links are cut on purpose.
  Logger.withMinimumLogLevel(LogLevel.Error),
  Effect.tapError(({ message }) => Console.error(message)),
  Effect.tapDefect(Effect.logError),
  NodeRuntime.runMain({ disableErrorReporting: true })
)
