import type { JournalEntry } from "@floodmesh/core"
import { type JournalView, useAtomValue } from "@floodmesh/react"
import { memo, type ReactNode, useState } from "react"
import type { Line } from "../Room.js"
import { Avatar } from "./Avatar.js"
import { onlineCardsAtom } from "./Contacts.js"
import { LineEditor } from "./LineEditor.js"
import { Name } from "./Name.js"
import { Time } from "./Time.js"
import { useChange } from "./useChange.js"

interface Props extends Pick<JournalView<Line>, "edit" | "remove"> {
  readonly entry: JournalEntry<Line>
  /** Sends a failed line again, under its id. */
  readonly retry: (line: Line, id: string) => void
}

const explain = ({ error }: JournalEntry<Line>): string | undefined =>
  error?.code === "LimitExceeded"
    ? "There is no space left for it. Remove some lines, or use another room."
    : error?.message

/**
 * One line, in the colour that its author has now, or had then if they have left. It is memoised, so that a new one
 * does not render the history again.
 */
export const ChatLine = memo(({ entry, edit, remove, retry }: Props): ReactNode => {
  const { id, data: line, state, time, editedAt, mine } = entry
  const author = useAtomValue(onlineCardsAtom).find(({ key }) => key === line?.key)
  const { underWay, failure = explain(entry), track } = useChange(id)
  const [isEditing, setIsEditing] = useState(false)
  if (line === undefined) {
    return (
      <article className="removed">
        A line was removed <Time millis={time} />
      </article>
    )
  }
  const finishEdit = (text: string): void => {
    setIsEditing(false)
    if (text !== line.text) track("edit", edit(id, { ...line, text }))
  }
  return (
    <article className="line" data-state={underWay ? "pending" : state}>
      <Avatar name={line.name} hue={author?.hue ?? line.hue} bot={line.bot} />
      <header>
        <Name name={line.name} bot={line.bot} /> <Time millis={time} />
        {editedAt !== undefined && <small>edited</small>}
        <small className="state">{underWay ? `${underWay} pending` : state}</small>
      </header>
      {isEditing ? <LineEditor text={line.text} onDone={finishEdit} /> : <p dir="auto">{line.text}</p>}
      {mine && !isEditing && underWay !== "removal" && (
        <div className="actions">
          {state === "failed" ? (
            <button
              type="button"
              className="icon retry"
              aria-label="Retry"
              title="Retry"
              onClick={() => retry(line, id)}
            />
          ) : (
            <button
              type="button"
              className="icon edit"
              aria-label="Edit"
              title="Edit"
              onClick={() => setIsEditing(true)}
            />
          )}
          <button
            type="button"
            className="icon remove"
            aria-label="Remove"
            title="Remove"
            onClick={() => track("removal", remove(id))}
          />
        </div>
      )}
      {failure !== undefined && <small role="alert">{failure}</small>}
    </article>
  )
})
