/** What a provider states about itself, as JSON in its port's fact. A reader ignores fields that it does not know. */
import { decodeUtf8, encodeUtf8 } from "lib0/string"
import { reading } from "./Faults.js"

/** A port's fact holds 16 KiB. This leaves room for the other fields. */
export const MAX_STATE_BYTES = 16_000

/** Claimed client ids are below this. Those from here on are given out by `Roster`. */
export const CLIENT_IDS = 2 ** 52

/** A member's entry in y-protocols' awareness. */
export interface Presence {
  readonly client: number
  readonly clock: number
  /** The state as JSON: an object, or `null`. */
  readonly json: string
}

/** What a member says of its document. */
export interface Standing {
  /** It has been in sync with the room, so a newcomer can get the document from it. */
  readonly ready: boolean
  /** The digest of a version that it has. Few writers state one: `Sync` says which. */
  readonly digest: string | undefined
  /** It was not empty when the provider was made, or last caught up. Earlier releases do not say. */
  readonly filled: boolean
  /** It answers the questions of `Question.ts`. Earlier releases would report them as malformed. */
  readonly confirms: boolean
}

export const encodeFact = ({ client, clock, json }: Presence, standing: Standing): Uint8Array =>
  encodeUtf8(JSON.stringify({ client, clock, ...standing, state: JSON.parse(json) }))

/** Throws `Malformed`. */
export const decodeFact = (bytes: Uint8Array): Presence & Standing =>
  reading("fact", () => {
    const { client, clock, ready, digest, filled, confirms, state } = JSON.parse(decodeUtf8(bytes))
    const hasNumbers = [client, clock].every((number) => Number.isInteger(number) && number >= 0 && number < CLIENT_IDS)
    if (!hasNumbers || typeof state !== "object" || (digest !== undefined && typeof digest !== "string")) {
      throw new Error("a field has the wrong type")
    }
    const standing = { ready: ready === true, digest, filled: filled === true, confirms: confirms === true }
    return { client, clock, json: JSON.stringify(state), ...standing }
  })
