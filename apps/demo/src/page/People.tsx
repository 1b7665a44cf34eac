import { useAtom } from "@effect-atom/atom-react/Hooks"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import type { Card } from "../Room.js"
import { contactsAtom, onlineCardsAtom } from "./Contacts.js"
import { PersonRow } from "./PersonRow.js"
import { publicKey } from "./Profile.js"

interface Props {
  /** The id of the open conversation. */
  readonly current: string
  readonly onOpen: (id: string) => void
}

/** Everyone who can be reached, the visitor first and the bots last, and then the visitor's contacts who cannot. */
export const People = ({ current, onOpen }: Props): ReactNode => {
  const online = useAtomValue(onlineCardsAtom)
  const [contacts, addContact] = useAtom(contactsAtom)
  const away = contacts.filter((contact) => online.every(({ key }) => key !== contact.key))
  const open = (card: Card): void => {
    addContact(card)
    onOpen(card.key)
  }
  const row = (card: Card): ReactNode => (
    <PersonRow
      key={card.key}
      card={card}
      isContact={contacts.some(({ key }) => key === card.key)}
      current={card.key === current}
      onOpen={card.key === publicKey ? undefined : open}
    />
  )
  return (
    <section className="people">
      <h2>
        People <small>{online.length > 1 ? "pick one to talk privately" : "only you"}</small>
      </h2>
      <ul aria-label="People">{online.toSorted((one, other) => Number(one.bot) - Number(other.bot)).map(row)}</ul>
      {away.length > 0 && (
        <>
          <small>Away</small>
          <ul aria-label="Away">{away.map(row)}</ul>
        </>
      )}
    </section>
  )
}
