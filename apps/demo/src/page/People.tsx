import type { PeerId } from "@floodmesh/core"
import { onlineAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import type { Inbox } from "./Inbox.js"
import { PersonRow } from "./PersonRow.js"

interface Props {
  readonly inbox: Inbox
  /** The peer whose conversation is open. */
  readonly current: PeerId | undefined
  readonly onOpen: (id: PeerId) => void
}

/** Everyone who can be reached, the visitor first, and then those who left a private message unread. */
export const People = ({ inbox, current, onOpen }: Props): ReactNode => {
  const online = useAtomValue(onlineAtom)
  const gone = [...inbox].flatMap(([id, { unread }]) => (unread > 0 && !online.includes(id) ? id : []))
  const row = (id: PeerId): ReactNode => (
    <PersonRow
      key={id}
      id={id}
      conversation={inbox.get(id)}
      current={id === current}
      onOpen={id === online[0] ? undefined : onOpen}
    />
  )
  return (
    <section className="panel people">
      <h2>
        People <small>{online.length} online · choose one to talk in private</small>
      </h2>
      <ul aria-label="People">{online.map(row)}</ul>
      {gone.length > 0 && (
        <>
          <small>Out of reach</small>
          <ul aria-label="Out of reach">{gone.map(row)}</ul>
        </>
      )}
    </section>
  )
}
