/**
 * What the page's URL says: `?room=` names the room, `?relay=` the relay to dial, and `#secret=` makes the room
 * private. The secret is in the fragment because a browser sends that to no server.
 */
import { generateSecret } from "@floodmesh/core"
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"
import { RELAY_PATH } from "../RelayPath.js"
import { DEFAULT_ROOM } from "../Room.js"
import { stored } from "./Stored.js"

export const RELAY_NAMES: ReadonlyArray<string> = ["a", "b", "c"]

const query = new URLSearchParams(location.search)
const secretText = new URLSearchParams(location.hash.slice(1)).get("secret")

/** Tabs whose URL names no relay take turns, the far end of the chain second, so that a split comes between two. */
const relayByTurn = (): string => {
  const own = stored("floodmesh-turn", Schema.NonNegativeInt)
  const next = stored("floodmesh-next-turn", Schema.NonNegativeInt, () => localStorage)
  const turn = own.load() ?? next.load() ?? 0
  if (own.load() === undefined) next.save((turn + 1) % RELAY_NAMES.length)
  own.save(turn)
  return ["a", "c", "b"][turn] ?? "a"
}

export const room: string = query.get("room") || DEFAULT_ROOM
export const relay: string = RELAY_NAMES.find((name) => name === query.get("relay")) ?? relayByTurn()
/** An empty one is kept, for the node to refuse: a link that was cut short must not open a public room. */
export const secret: Redacted.Redacted<string> | undefined = secretText === null ? undefined : Redacted.make(secretText)

export const socketUrl: string = `${location.origin.replace(/^http/, "ws")}${RELAY_PATH}/${relay}/${encodeURIComponent(room)}`

const linkTo = (query: Record<string, string>, secret?: Redacted.Redacted<string>): string => {
  const fragment = secret === undefined ? "" : `#${new URLSearchParams({ secret: Redacted.value(secret) })}`
  return `${location.origin}${location.pathname}?${new URLSearchParams(query)}${fragment}`
}

/** The URL of this room's page, which leaves the choice of a relay to the tab unless one is named. */
export const roomLink = (via?: string): string => linkTo(via ? { room, relay: via } : { room }, secret)

/** The URL of the public room where the bots are. */
export const lobbyLink: string = linkTo({ room: DEFAULT_ROOM, relay })

/** The URL of a private room that nobody has been in. */
export const newPrivateLink = (): string => linkTo({ room: "private", relay }, generateSecret())
