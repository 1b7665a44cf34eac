import { Broadcast, browserStorage, Transport } from "@floodmesh/core"
import { BroadcastProvider } from "@floodmesh/react"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { receiveLarge } from "../LargeMessage.js"
import { findFault, room, secret, socketUrl } from "./Address.js"
import { App } from "./App.js"
import { BadLink } from "./BadLink.js"
import { DirectLinks } from "./DirectLinks.js"
import { seat } from "./Seat.js"
import { SelfProvider } from "./SelfProvider.js"
import { SlowLink } from "./SlowLink.js"

/** It keeps pending lines through a reload, and the key that makes this tab the author of its stored ones. */
const storage = browserStorage(`demo-${seat}`)

const layer = Layer.scopedDiscard(Effect.forkScoped(receiveLarge)).pipe(
  Layer.provideMerge(Broadcast.layer({ room, secret, storage })),
  Layer.provide(SlowLink.layer),
  Layer.provide(Transport.merge(WebSocketTransport.layer({ urls: [socketUrl] }), DirectLinks.layer))
)

// A mended link differs only in its fragment, for which a browser loads nothing.
addEventListener("hashchange", () => location.reload())

const root = document.getElementById("root")
if (root === null) throw new Error("The page has no #root element to render into.")

const fault = await findFault()

createRoot(root).render(
  <StrictMode>
    {fault === undefined ? (
      <BroadcastProvider layer={layer}>
        <SelfProvider>
          <App />
        </SelfProvider>
      </BroadcastProvider>
    ) : (
      <BadLink fault={fault} />
    )}
  </StrictMode>
)
