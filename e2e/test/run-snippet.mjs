// Runs the compiled blocks of the docs that it is given, on the relay at the first argument. It loads each, builds the
// layers and runs the effects that it exports, and renders its components. One that does not end is stopped in a while.
import { Broadcast, BroadcastLive, generateSecret } from "@floodmesh/core"
import { BroadcastProvider } from "@floodmesh/react"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Layer } from "effect"
import { createElement } from "react"
import { renderToString } from "react-dom/server"

const [url, ...files] = process.argv.slice(2)
const transport = WebSocketTransport.layer({ urls: [`${url}/lobby`] })
const services = Layer.mergeAll(
  Layer.provideMerge(Broadcast.layer({ secret: generateSecret() }), transport),
  WebSocketRelay.layer({ port: 0, authorize: () => ({}) })
)

const run = (effect) =>
  effect.pipe(Effect.scoped, Effect.timeoutOption("300 millis"), Effect.provide(services), Effect.runPromise)

// A block that never ends fails the run.
const watchdog = setTimeout(() => process.exit(1), 30_000)

for (const file of files) {
  watchdog.refresh()
  console.log(`\nrunning ${file}`)
  for (const [name, value] of Object.entries(await import(file))) {
    if (Layer.isLayer(value)) await run(Layer.build(value))
    else if (Effect.isEffect(value)) await run(value)
    else if (file.includes("-tsx-") && /^[A-Z]/.test(name)) {
      const layer = Layer.provide(BroadcastLive, transport)
      renderToString(createElement(BroadcastProvider, { layer }, createElement(value, { url })))
    }
  }
}
console.log("\nall have run")
process.exit(0)
