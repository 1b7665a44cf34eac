import * as Atom from "@effect-atom/atom/Atom"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import type { Card } from "../Room.js"
import { Avatar } from "./Avatar.js"
import { cardAtom } from "./Contacts.js"
import { Name } from "./Name.js"
import { Unread } from "./Unread.js"

interface Props {
  readonly card: Card
  /** Whether the visitor has a conversation with them. No journal is opened for anyone else. */
  readonly isContact: boolean
  readonly current: boolean
  /** Nothing in the visitor's own row. */
  readonly onOpen: ((card: Card) => void) | undefined
}

const noCard = Atom.readable<Card | undefined>(() => undefined)

/** A person, and the way to the private conversation with them. */
export const PersonRow = ({ card, isContact, current, onOpen }: Props): ReactNode => {
  const { key, name, hue, bot } = useAtomValue(isContact ? cardAtom(card.key) : noCard) ?? card
  const person = (
    <>
      <Avatar name={name} hue={hue} bot={bot} />
      <Name name={name} bot={bot} />
    </>
  )
  return (
    <li>
      {onOpen === undefined ? (
        <div className="place">
          {person} <small>you</small>
        </div>
      ) : (
        <button type="button" className="place" aria-current={current} onClick={() => onOpen({ key, name, hue, bot })}>
          {person} {isContact && <Unread id={key} />}
        </button>
      )}
    </li>
  )
}
