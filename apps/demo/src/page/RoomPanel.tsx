import type { ReactNode } from "react"
import { newPrivateLink, RELAY_NAMES, relay, roomLink } from "./Address.js"
import { RoomLink } from "./RoomLink.js"

/** The ways into this room, and into a new one. */
export const RoomPanel = (): ReactNode => (
  <section className="room" aria-label="This room">
    <nav className="via" aria-labelledby="via">
      <small id="via">Move to</small>
      {RELAY_NAMES.map((name) => (
        <a key={name} className="button" href={roomLink(name)} aria-current={name === relay}>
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
