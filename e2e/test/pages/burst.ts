import { BroadcastLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Layer from "effect/Layer"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { exchange } from "./Exchange.js"

// The node lives as long as the page, so that its link outlasts the other end's exchange.
const burst = (url: string) =>
  ManagedRuntime.make(Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [url] }))).runPromise(
    exchange(1, 2)
  )

Object.assign(globalThis, { burst })
