import { useAtomValue, useJournal } from "@floodmesh/react"
import type { ReactNode } from "react"
import { inboxOf } from "../Pair.js"
import { Card } from "../Room.js"
import { Chat } from "./Chat.js"
import { cardAtom, onlineCardsAtom } from "./Contacts.js"
import { shownName } from "./Persons.js"
import { useSelf } from "./SelfProvider.js"

/** A journal stores an id once, so the visitor leaves one card for each load of the page, however much they write. */
const VISIT = crypto.getRandomValues(new Uint32Array(3)).join("-")

interface Props {
  readonly theirKey: string
  readonly onClose: () => void
}

/** The conversation with one person, which only the two can read. */
export const PrivateChat = ({ theirKey, onClose }: Props): ReactNode => {
  const { card } = useSelf()
  const name = shownName(useAtomValue(cardAtom(theirKey))?.name)
  const isOnline = useAtomValue(onlineCardsAtom).some(({ key }) => key === theirKey)
  const inbox = useJournal(inboxOf(theirKey), Card)
  // The card is smaller than the line and goes first, so if it is refused the line is too, and shows as failed.
  const leaveCard = (): void => void inbox.append(card, { id: VISIT }).catch(() => {})
  return (
    <section
      className="panel chat private-chat"
      aria-label={`Private chat with ${name}`}
      tabIndex={-1}
      onKeyDown={({ key, nativeEvent }) => key === "Escape" && !nativeEvent.isComposing && onClose()}
    >
      <h2 className="locked">
        <bdi className="name">{name}</bdi> <small>{isOnline ? "just you two" : "away, can read it later"}</small>
      </h2>
      <Chat id={theirKey} label="Private messages" placeholder={`Say something to ${name}`} onAppend={leaveCard} />
    </section>
  )
}
