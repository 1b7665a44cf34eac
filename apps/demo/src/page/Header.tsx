import type { ReactNode } from "react"
import { secret } from "./Address.js"
import { ConnectionStatus } from "./ConnectionStatus.js"
import { showChat } from "./Focus.js"
import { PrivateNotice } from "./PrivateNotice.js"

/** Where the visitor is, and whether they are connected. */
export const Header = (): ReactNode => (
  <header className="top">
    <button type="button" className="skip primary" onClick={showChat}>
      Skip to the chat
    </button>
    <h1>floodmesh</h1>
    <p className="tagline">Broadcast and presence over any mesh of links</p>
    <ConnectionStatus />
    {secret !== undefined && <PrivateNotice />}
  </header>
)
