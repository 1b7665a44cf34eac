/** What the page's URL says: `?room=` names the room, and `?relay=` the relay to dial. */
import { RELAY_PATH } from "../RelayPath.js"
import { DEFAULT_ROOM } from "../Room.js"

export const RELAY_NAMES: ReadonlyArray<string> = ["a", "b", "c"]

const query = new URLSearchParams(location.search)

export const room: string = query.get("room") || DEFAULT_ROOM
export const relay: string = RELAY_NAMES.find((name) => name === query.get("relay")) ?? "a"

export const socketUrl: string = `${location.origin.replace(/^http/, "ws")}${RELAY_PATH}/${relay}/${encodeURIComponent(room)}`

/** The URL of this room's page, on the default relay unless one is named. */
export const roomLink = (via?: string): string =>
  `${location.origin}${location.pathname}?${new URLSearchParams(via ? { room, relay: via } : { room })}`
