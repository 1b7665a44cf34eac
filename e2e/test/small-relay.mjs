// A relay with the limits in its argument, as JSON. It prints its URL.
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Console, Effect } from "effect"

const relay = WebSocketRelay.make({ port: 0, ...JSON.parse(process.argv[2]) })
Effect.runFork(Effect.scoped(Effect.flatMap(relay, ({ url }) => Effect.zipRight(Console.log(url), Effect.never))))
