import { Broadcast, Transport } from "@floodmesh/core"
import { BroadcastProvider } from "@floodmesh/react"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { confirmLarge } from "../LargeMessage.js"
import { room, secret, socketUrl } from "./Address.js"
import { App } from "./App.js"
import { DirectLinks } from "./DirectLinks.js"
import { SelfProvider } from "./SelfProvider.js"
import { SlowLink } from "./SlowLink.js"

const layer = Layer.scopedDiscard(Effect.forkScoped(confirmLarge)).pipe(
  Layer.provideMerge(Broadcast.layer({ room, secret, history: "2 minutes" })),
  Layer.provide(SlowLink.layer),
  Layer.provide(Transport.merge(WebSocketTransport.layer({ urls: [socketUrl] }), DirectLinks.layer))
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
