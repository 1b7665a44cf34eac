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

/** What a writer says of its document. */
export interface Standing {
  /** It has been in sync with the room, so a newcomer can get the document from it. */
  readonly ready: boolean
  /** The digest of a version that it has. Few writers state one: `Sync` says which. */
  readonly digest: string | undefined
}

export const encodeFact = ({ client, clock, json }: Presence, { ready, digest }: Standing): Uint8Array =>
  encodeUtf8(JSON.stringify({ client, clock, ready, digest, state: JSON.parse(json) }))

/** Throws `Malformed`. */
export const decodeFact = (bytes: Uint8Array): Presence & Standing =>
  reading("fact", () => {
    const { client, clock, ready, digest, state } = JSON.parse(decodeUtf8(bytes))
    const hasNumbers = [client, clock].every((number) => Number.isInteger(number) && number >= 0 && number < CLIENT_IDS)
    if (!hasNumbers || typeof state !== "object" || (digest !== undefined && typeof digest !== "string")) {
      throw new Error("a field has the wrong type")
    }
    return { client, clock, json: JSON.stringify(state), ready: ready === true, digest }
  })
