import { BroadcastLive } from "@floodmesh/core"
import { BroadcastProvider } from "@floodmesh/react"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Layer from "effect/Layer"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { RELAY_PATH } from "../RelayPath.js"
import { App } from "./App.js"

const url = `${location.origin.replace(/^http/, "ws")}${RELAY_PATH}/lobby`
const layer = BroadcastLive.pipe(Layer.provide(WebSocketTransport.layer({ urls: [url] })))

const root = document.getElementById("root")
if (root === null) throw new Error("The page has no #root element to render into.")

createRoot(root).render(
  <StrictMode>
    <BroadcastProvider layer={layer}>
      <App />
    </BroadcastProvider>
  </StrictMode>
)
