import type { ReactNode } from "react"
import { ConnectionStatus } from "./ConnectionStatus.js"
import { RelayLinks } from "./RelayLinks.js"
import { RoomLink } from "./RoomLink.js"

/** Where the visitor is, and whether they are connected. */
export const Header = (): ReactNode => (
  <header className="top">
    <h1>floodmesh</h1>
    <ConnectionStatus />
    <RelayLinks />
    <RoomLink />
  </header>
)
