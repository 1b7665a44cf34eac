import type { ReactNode } from "react"
import { newPrivateLink, RELAY_NAMES, relay, roomLink } from "./Address.js"
import { RoomLink } from "./RoomLink.js"

/** The ways into this room, and into a new one. */
export const RoomPanel = (): ReactNode => (
  <section className="panel">
    <h2>This room</h2>
    <nav className="via" aria-labelledby="via">
      <small id="via">Reconnect this tab to another relay</small>
      {RELAY_NAMES.map((name) => (
        <a key={name} href={roomLink(name)} aria-current={name === relay}>
          Relay {name}
        </a>
      ))}
    </nav>
    <RoomLink />
    <button type="button" className="locked" onClick={() => location.assign(newPrivateLink())}>
      New private room
    </button>
  </section>
)
