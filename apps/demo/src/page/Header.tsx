import type { ReactNode } from "react"
import { newPrivateLink, secret } from "./Address.js"
import { ConnectionStatus } from "./ConnectionStatus.js"
import { PrivateNotice } from "./PrivateNotice.js"
import { RelayLinks } from "./RelayLinks.js"
import { RoomLink } from "./RoomLink.js"

/** Where the visitor is, and whether they are connected. */
export const Header = (): ReactNode => (
  <header className="top">
    <h1>floodmesh</h1>
    <ConnectionStatus />
    <RelayLinks />
    <RoomLink />
    <button type="button" className="locked" onClick={() => location.assign(newPrivateLink())}>
      New private room
    </button>
    {secret !== undefined && <PrivateNotice />}
  </header>
)
