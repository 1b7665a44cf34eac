import { Broadcast } from "@floodmesh/core"
import { BroadcastProvider } from "@floodmesh/react"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Layer from "effect/Layer"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { room, secret, socketUrl } from "./Address.js"
import { App } from "./App.js"
import { SelfProvider } from "./SelfProvider.js"

const layer = Broadcast.layer({ room, secret, history: "2 minutes" }).pipe(
  Layer.provide(WebSocketTransport.layer({ urls: [socketUrl] }))
)

// Another private room's link may differ only in its fragment, for which a browser loads nothing.
addEventListener("hashchange", () => location.reload())

const root = document.getElementById("root")
if (root === null) throw new Error("The page has no #root element to render into.")

createRoot(root).render(
  <StrictMode>
    <BroadcastProvider layer={layer}>
      <SelfProvider>
        <App />
      </SelfProvider>
    </BroadcastProvider>
  </StrictMode>
)
