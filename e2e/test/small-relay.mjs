// A relay with the limits in its argument, as JSON. It prints its URL, and then its log as lines of JSON.
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Console, Effect, Logger, LogLevel } from "effect"

WebSocketRelay.make({ port: 0, ...JSON.parse(process.argv[2]) }).pipe(
  Effect.flatMap(({ url }) => Effect.zipRight(Console.log(url), Effect.never)),
  Effect.scoped,
  Logger.withMinimumLogLevel(LogLevel.Debug),
  Effect.provide(Logger.json),
  Effect.runFork
)
