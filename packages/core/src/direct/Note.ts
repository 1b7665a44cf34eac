/**
 * Notes are the control messages that make direct messages reliable: probes, resends and receipts.
 *
 * A note is written in the topic of a direct message, as a word, the stream's name in hex, and some numbers. That
 * leaves the whole payload free for a message that is being resent.
 */
import type { Message } from "../node/Message.js"
import { toHex } from "../wire/Bytes.js"

const FIELDS = {
  /**
   * The sender asks for a receipt. It has sent every index below `end`, and can no longer resend those below `floor`.
   * `round` numbers the probe.
   */
  probe: ["floor", "end", "round"],
  /** The sender resends message number `index` as the payload. It can no longer resend those below `floor`. */
  again: ["floor", "index"],
  /**
   * The recipient acknowledges every index below `next`, though it may have skipped some below `lost`. It is missing
   * those from `next` up to `upTo`. `round` is the number of the latest probe that it has seen.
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

/** Parses a direct message's topic as a probe, resend or receipt. Returns `undefined` if the topic is anything else. */
export const readNote = (topic: string): Note | undefined => {
  const [, word, stream, rest = ""] = /^(probe|again|receipt) ([0-9a-f]{16})((?: \d{1,15})+)$/.exec(topic) ?? []
  if (word === undefined) return undefined
  // The pattern admits only the keys of `FIELDS`, and each of the word's fields is filled below.
  const names = FIELDS[word as Word]
  const numbers = rest.trim().split(" ").map(Number)
  const fields = Object.fromEntries(names.map((name, i) => [name, numbers[i]]))
  return numbers.length < names.length ? undefined : ({ word, stream, ...fields } as Note)
}
