/**
 * What the page's URL says: `?room=` names the room, `?relay=` the relay to dial, and `#secret=` opens a private room.
 * The secret is in the fragment because a browser sends that to no server.
 *
 * To the library any secret is right, and a damaged one just opens another, empty room. So a private room's name ends
 * in a checksum of its secret, by which the page can tell.
 */
import { generateSecret, relayRoomName } from "@floodmesh/core"
import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { RELAY_PATH } from "../RelayPath.js"
import { DEFAULT_ROOM } from "../Room.js"
import { seat } from "./Seat.js"

export const RELAY_NAMES: ReadonlyArray<string> = ["a", "b", "c"]

const query = new URLSearchParams(location.search)
const secretText = new URLSearchParams(location.hash.slice(1)).get("secret")

export const room: string = query.get("room") || DEFAULT_ROOM
/** Tabs whose URL names no relay take turns, the far end of the chain second, so that a split comes between two. */
export const relay: string = RELAY_NAMES.find((name) => name === query.get("relay")) ?? "acb".charAt(seat % 3)
export const secret: Redacted.Redacted<string> | undefined = secretText ? Redacted.make(secretText) : undefined

const privateRoomOf = (secret: Redacted.Redacted<string>): string =>
  `private-${bytesToHex(sha256(utf8ToBytes(Redacted.value(secret)))).slice(0, 8)}`

export type LinkFault = "no secret" | "wrong secret" | "bad name"

/** Why the link leads to no room, if it does not. */
export const findFault = async (): Promise<LinkFault | undefined> => {
  if (secret !== undefined) return room === privateRoomOf(secret) ? undefined : "wrong secret"
  if (secretText !== null || /^private(-|$)/.test(room)) return "no secret"
  return (await Effect.runPromise(Effect.isSuccess(relayRoomName(room, undefined)))) ? undefined : "bad name"
}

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
export const newPrivateLink = (): string => {
  const secret = generateSecret()
  return linkTo({ room: privateRoomOf(secret), relay }, secret)
}
