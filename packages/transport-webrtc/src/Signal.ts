/**
 * What two members tell each other through the mesh to set up a connection, as the JSON array `[dial, type, text]`.
 *
 * The dialler sends an `offer` and the other an `answer`, each with its SDP. A side that has both sends each `candidate`
 * as it is found. Either sends `end` if it refuses the dial or gives it up.
 */

export interface Signal {
  /** A number that the dialler chose, which tells this dial from earlier ones between the same two members. */
  readonly dial: number
  readonly type: "offer" | "answer" | "candidate" | "end"
  readonly text: string
}

/** The SDP of a data channel takes about 500. */
const MAX_SIGNAL_BYTES = 4096

/** Its host is an IP address or an mDNS name, so that a peer cannot have this node look up a name of its choice. */
const CANDIDATE = /^(a=)?candidate:\S+ \d+ \w+ \d+ (\d+(\.\d+){3}|[\da-f]*:[\da-f:.]+|[\w-]+\.local) \d+ typ [ -~]+$/i

export const encode = ({ dial, type, text }: Signal): Uint8Array =>
  new TextEncoder().encode(JSON.stringify([dial, type, text]))

const parse = (bytes: Uint8Array): unknown => {
  try {
    return JSON.parse(new TextDecoder().decode(bytes))
  } catch {
    return undefined
  }
}

/** Gives nothing for a signal that is malformed, or that asks for more than a data channel, such as audio or video. */
export const decode = (bytes: Uint8Array): Signal | undefined => {
  const fields = bytes.length <= MAX_SIGNAL_BYTES && parse(bytes)
  const [dial, type, text]: ReadonlyArray<unknown> = Array.isArray(fields) ? fields : []
  if (typeof dial !== "number" || typeof text !== "string") return undefined
  if (type === "end" || (type === "candidate" && CANDIDATE.test(text))) return { dial, type, text }
  if (type !== "offer" && type !== "answer") return undefined
  // Candidates count only as signals of their own, where they are checked and counted.
  const lines = text.split(/[\r\n]+/).filter((line) => /^[a-z]=/.test(line) && !/^a=\s*candidate/i.test(line))
  const media = lines.filter((line) => line.startsWith("m="))
  const isDataOnly = media.length === 1 && media[0]?.startsWith("m=application ")
  return isDataOnly ? { dial, type, text: `${lines.join("\r\n")}\r\n` } : undefined
}
