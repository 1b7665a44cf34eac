import type { ReactNode } from "react"
import { RELAY_NAMES, relay, roomLink } from "./Address.js"

/** The same room through each relay. */
export const RelayLinks = (): ReactNode => (
  <nav className="via" aria-label="Enter through">
    Enter through
    {RELAY_NAMES.map((name) => (
      <a key={name} href={roomLink(name)} aria-label={`Relay ${name}`} aria-current={name === relay}>
        {name}
      </a>
    ))}
  </nav>
)
