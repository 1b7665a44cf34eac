import type { ReactNode } from "react"
import { lobbyLink } from "./Address.js"

/** Tells the visitor that the room is private, and what that means. */
export const PrivateNotice = (): ReactNode => (
  <aside className="private" aria-label="Private room">
    <strong className="locked">Private room</strong>
    <span>Anyone with the whole link can enter. The relays cannot read what is said here.</span>
    <a href={lobbyLink}>Back to the lobby</a>
  </aside>
)
