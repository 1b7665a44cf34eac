/** The people with whom the visitor has a private conversation, whether or not they are online. */
import * as Atom from "@effect-atom/atom/Atom"
import { journalAtom } from "@floodmesh/react"
import * as Arr from "effect/Array"
import * as Schema from "effect/Schema"
import { inboxOf } from "../Pair.js"
import { Card } from "../Room.js"
import { room } from "./Address.js"
import { chatAtom } from "./Conversations.js"
import { publicKey } from "./Profile.js"
import { rememberedAtom } from "./Remembered.js"
import { rosterAtom } from "./Roster.js"

const MAX_CONTACTS = 50

const distinct = (cards: ReadonlyArray<Card>): ReadonlyArray<Card> =>
  Arr.dedupeWith(cards, (one, other) => one.key === other.key).slice(0, MAX_CONTACTS)

const openedAtom = rememberedAtom(`${room}/contacts`, Schema.Array(Card), [])

/** Those who have left their card in the visitor's inbox, and those whom the visitor has opened. A write adds one. */
export const contactsAtom: Atom.Writable<ReadonlyArray<Card>, Card> = Atom.writable(
  (get) => {
    const callers = get(journalAtom(inboxOf(publicKey), Card)).entries.flatMap(({ data }) => data ?? [])
    return distinct([...callers.reverse(), ...get(openedAtom)])
  },
  (context, card) => context.set(openedAtom, distinct([card, ...context.get(openedAtom)]))
)

/** The cards of everyone online, once each: a page that has just reloaded may be on the roster twice. */
export const onlineCardsAtom: Atom.Atom<ReadonlyArray<Card>> = Atom.readable((get) => {
  const cards = get(rosterAtom).flatMap(({ key, name = "", hue = 0, bot = false }) =>
    key === undefined ? [] : { key, name, hue, bot }
  )
  return Arr.dedupeWith(cards, (one, other) => one.key === other.key)
})

/** Who holds this key: as they are now, or else as they were when they last wrote. */
export const cardAtom: (key: string) => Atom.Atom<Card | undefined> = Atom.family((key: string) =>
  Atom.readable((get) => {
    const isThem = (card: Card | undefined): boolean => card?.key === key
    return (
      get(onlineCardsAtom).find(isThem) ??
      get(chatAtom(key)).entries.findLast(({ data }) => isThem(data))?.data ??
      get(contactsAtom).find(isThem)
    )
  })
)
