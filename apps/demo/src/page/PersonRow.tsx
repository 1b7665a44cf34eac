import type { PeerId } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { Avatar } from "./Avatar.js"
import type { Conversation } from "./Inbox.js"
import { Name } from "./Name.js"
import { persons } from "./Persons.js"

interface Props {
  readonly id: PeerId
  readonly conversation: Conversation | undefined
  readonly current: boolean
  /** Nothing in the visitor's own row. */
  readonly onOpen: ((id: PeerId) => void) | undefined
}

/** It reads field by field, so that the peer's cursor does not render it. */
export const PersonRow = ({ id, conversation, current, onOpen }: Props): ReactNode => {
  const { theirs, unread = 0 } = conversation ?? {}
  const name = useAtomValue(persons.field(id, "name")) ?? theirs?.name
  const hue = useAtomValue(persons.field(id, "hue")) ?? theirs?.hue
  const bot = useAtomValue(persons.field(id, "bot")) ?? theirs?.bot
  const typing = useAtomValue(persons.field(id, "typing"))
  const person = (
    <>
      <Avatar name={name} hue={hue} bot={bot} />
      <Name name={name} bot={bot} />
      {onOpen === undefined && <small>you</small>}
      {typing && <span className="dots" role="img" aria-label="typing" title={`Typing in ${typing}`} />}
      {unread > 0 && (
        <span className="unread" role="img" aria-label={`${unread} unread`}>
          {unread}
        </span>
      )}
    </>
  )
  return (
    <li>
      {onOpen === undefined ? (
        <div className="row">{person}</div>
      ) : (
        <button type="button" id={id} className="row" aria-current={current} onClick={() => onOpen(id)}>
          {person}
        </button>
      )}
    </li>
  )
}
