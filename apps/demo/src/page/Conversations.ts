/**
 * The visitor's conversations. Each is a journal, and has an id: a topic's name such as `#general`, or the public key of
 * the other person. Their lines are in the relays' database. This tab remembers only its own place in them.
 */
import * as Atom from "@effect-atom/atom/Atom"
import type { JournalEntry } from "@floodmesh/core"
import { type JournalView, journalAtom } from "@floodmesh/react"
import * as Schema from "effect/Schema"
import { pairOf } from "../Pair.js"
import { DEFAULT_TOPIC, Line } from "../Room.js"
import { room } from "./Address.js"
import { privateKey } from "./Profile.js"
import { rememberedAtom } from "./Remembered.js"

/** The id of the shared notes, which open in the chat's place. */
export const NOTES = "notes"
/** How many conversations have their draft and their last read line remembered. */
const MAX_REMEMBERED = 100

export const isTopic = (id: string): boolean => id.startsWith("#")

/** A conversation's lines, their status, and the calls that change them. */
export const chatAtom: (id: string) => Atom.Atom<JournalView<Line>> = Atom.family((id: string) => {
  if (isTopic(id)) return journalAtom(id, Line)
  const { name, schema } = pairOf(privateKey, id)
  return journalAtom(name, schema)
})

/** The id of what is on the screen. */
export const openAtom: Atom.Writable<string> = rememberedAtom(`${room}/open`, Schema.String, DEFAULT_TOPIC)

/** The topics that the visitor has joined, the last opened first. */
export const joinedAtom: Atom.Writable<ReadonlyArray<string>> = rememberedAtom(
  `${room}/joined`,
  Schema.Array(Schema.String),
  [DEFAULT_TOPIC]
)

/** Remembers one text for each conversation. */
const textAtoms = (name: string): ((id: string) => Atom.Writable<string>) => {
  const all = rememberedAtom(`${room}/${name}`, Schema.Array(Schema.Tuple(Schema.String, Schema.String)), [])
  return Atom.family((id: string) =>
    Atom.writable(
      (get) => new Map(get(all)).get(id) ?? "",
      (context, text: string) => {
        const others = context.get(all).filter(([other]) => other !== id)
        context.set(all, [[id, text] as const, ...others].slice(0, MAX_REMEMBERED))
      }
    )
  )
}

/** What the visitor has typed, and not sent. */
export const draftAtom: (id: string) => Atom.Writable<string> = textAtoms("drafts")

/** The id of the last line by someone else that the visitor has seen. */
export const lastReadAtom: (id: string) => Atom.Writable<string> = textAtoms("read")

export const isTheirs = ({ mine }: JournalEntry<Line>): boolean => !mine

/** How many lines have come since then. Reading it keeps the conversation's journal open. */
export const unreadAtom: (id: string) => Atom.Atom<number> = Atom.family((id: string) =>
  Atom.readable((get) => {
    const theirs = get(chatAtom(id)).entries.filter(isTheirs)
    const lastRead = get(lastReadAtom(id))
    const since = theirs.slice(theirs.findIndex((entry) => entry.id === lastRead) + 1)
    return get(openAtom) === id ? 0 : since.filter(({ state }) => state !== "removed").length
  })
)
