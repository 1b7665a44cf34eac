/**
 * Notes are the control messages that make direct messages reliable: probes, resends and receipts.
 *
 * A note travels as text in the topic of a direct message. The text is the note's type, the stream's name in hex, and
 * some numbers. Using the topic leaves the whole payload free for a message that is being resent.
 */
import type { Message } from "../node/Message.js"
import { toHex } from "../wire/Bytes.js"

const FIELDS = {
  /**
   * The sender asks for an acknowledgement. It has sent every message with an index below `end`, and can no longer
   * resend those below `floor`. `round` is the sequence number of this request.
   */
  probe: ["floor", "end", "round"],
  /**
   * A resend: the payload is a copy of message number `index`. The sender can no longer resend messages with an index
   * below `floor`.
   */
  again: ["floor", "index"],
  /**
   * An acknowledgement from the recipient. It has received every message with an index below `next`, except that it
   * may have given up on some below `lost`. It is missing the messages from `next` up to, but not including, `upTo`.
   * `round` is the number of the latest request for an acknowledgement that the recipient has seen.
   */
  receipt: ["next", "lost", "upTo", "round"]
} as const

type Word = keyof typeof FIELDS

export type Note<W extends Word = Word> = W extends Word
  ? { readonly word: W; readonly stream: string } & Readonly<Record<(typeof FIELDS)[W][number], number>>
  : never

export const streamOf = ({ seqno }: Message): string => toHex(seqno.subarray(0, 8))

export const writeNote = (note: Note): string =>
  [note.word, note.stream, ...FIELDS[note.word].map((name) => Object(note)[name])].join(" ")

/**
 * Parses the control message in a direct message's topic: a request for an acknowledgement, a resend or an
 * acknowledgement. Returns `undefined` if the topic is anything else.
 */
export const readNote = (topic: string): Note | undefined => {
  const [, word, stream, rest = ""] = /^(probe|again|receipt) ([0-9a-f]{16})((?: \d{1,15})+)$/.exec(topic) ?? []
  if (word === undefined) return undefined
  // The casts are safe: the regular expression matches only keys of `FIELDS`, and we check below that there is a number
  // for every field.
  const names = FIELDS[word as Word]
  const numbers = rest.trim().split(" ").map(Number)
  const fields = Object.fromEntries(names.map((name, i) => [name, numbers[i]]))
  return numbers.length < names.length ? undefined : ({ word, stream, ...fields } as Note)
}
