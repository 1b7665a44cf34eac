/**
 * What the two ends of a stream of direct messages tell each other. A note is the topic of a direct message, so that a
 * message that is sent again has its whole payload to itself: a word, the stream's name in hex, and numbers.
 */
import type { Message } from "../node/Message.js"
import { toHex } from "../wire/Bytes.js"

const FIELDS = {
  /** From the sender, behind all that it has sent: it has sent the counters below `end`, and needs none below `floor`. */
  probe: ["floor", "end", "round"],
  /** From the sender: the payload is that of the message `index`. */
  again: ["floor", "index"],
  /**
   * From the addressee: it has dealt with all below `next`, of which it may have skipped some below `lost`. It lacks
   * those from `next` up to `upTo`, as of the probe `round`.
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

/** Nothing, if the topic is another service's or makes no sense. */
export const readNote = (topic: string): Note | undefined => {
  const [, word, stream, rest = ""] = /^(probe|again|receipt) ([0-9a-f]{16})((?: \d{1,15})+)$/.exec(topic) ?? []
  if (word === undefined) return undefined
  // The pattern admits only the keys of `FIELDS`, and each of the word's fields is filled below.
  const names = FIELDS[word as Word]
  const numbers = rest.trim().split(" ").map(Number)
  const fields = Object.fromEntries(names.map((name, i) => [name, numbers[i]]))
  return numbers.length < names.length ? undefined : ({ word, stream, ...fields } as Note)
}
