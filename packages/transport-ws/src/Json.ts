/** How payloads and entries are spelt in JSON, by the HTTP API, the webhook and `floodmesh sub --json` alike. */
import { Buffer, isUtf8 } from "node:buffer"

/** Bytes in JSON, with nothing lost. At most one of the fields is there. */
export interface JsonPayload {
  /** The bytes as text, if they are UTF-8. */
  readonly text?: string | undefined
  /** The bytes in base64, if they are not UTF-8. */
  readonly base64?: string | undefined
}

/** A journal's entry in JSON. It has no payload if it was removed, or if a relay gives it for a private room. */
export interface JsonEntry extends JsonPayload {
  /** Unique in the journal. */
  readonly id: string
  /** 1, 2, 3 and so on. */
  readonly position: number
  /** When it was appended, in milliseconds since 1970. */
  readonly time: number
  /** The user that the relay vouched for. An entry of a guest or of the server has none. */
  readonly user?: string | undefined
  /** Whether it still has its content. */
  readonly state: "stored" | "removed"
  /** When it was last edited, if it was. */
  readonly editedAt?: number | undefined
}

/** Gives `text` if the bytes are UTF-8, and `base64` if they are not. */
export const payloadToJson = (data: Uint8Array): JsonPayload => {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength)
  return isUtf8(bytes) ? { text: bytes.toString() } : { base64: bytes.toString("base64") }
}

/** Gives the JSON form of an entry that a database holds, as a relay or a member has read it. */
export const entryToJson = (entry: {
  readonly id: string
  readonly position: number | undefined
  readonly time: number
  readonly user: string | undefined
  readonly state: string
  readonly editedAt: number | undefined
  readonly data: Uint8Array | undefined
}): JsonEntry => {
  const { id, position = 0, time, user, state, editedAt, data } = entry
  return {
    id,
    position,
    time,
    user,
    state: state === "removed" ? state : "stored",
    editedAt,
    ...(data && payloadToJson(data))
  }
}
