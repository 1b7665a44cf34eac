import { useAtomSet } from "@effect-atom/atom-react/Hooks"
import type { JournalStatus } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import { type ReactNode, useCallback, useEffect, useRef } from "react"
import type { Line } from "../Room.js"
import { ChatLine } from "./ChatLine.js"
import { Composer } from "./Composer.js"
import { chatAtom, isTheirs, lastReadAtom } from "./Conversations.js"
import { Older } from "./Older.js"

interface Props {
  /** The conversation's id. */
  readonly id: string
  readonly label: string
  readonly placeholder: string
  /** Called before each line is sent. */
  readonly onAppend?: () => void
  /** Shown between the lines and the message box. */
  readonly children?: ReactNode
}

const noticeFor = ({ state, reason }: JournalStatus): string | undefined => {
  if (state === "offline") return "Offline, so lines may be missing. Yours are sent later."
  return state === "failed" ? `This conversation cannot be loaded: ${reason}` : undefined
}

/** A conversation's lines, and the box in which to add one. */
export const Chat = ({ id, label, placeholder, onAppend, children }: Props): ReactNode => {
  const { entries, status, append, edit, remove, loadOlder } = useAtomValue(chatAtom(id))

  const markRead = useAtomSet(lastReadAtom(id))
  const newest = entries.findLast(isTheirs)?.id
  useEffect(() => {
    if (newest !== undefined) markRead(newest)
  }, [newest, markRead])

  const log = useRef<HTMLDivElement>(null)
  const send = useCallback(
    (line: Line, lineId?: string): void => {
      // The log is laid out from the bottom, so 0 is the newest line, and older ones are added without a jump.
      log.current?.scrollTo({ top: 0 })
      onAppend?.()
      // A line that is refused stays in `entries` as failed, and shows the reason there.
      append(line, { id: lineId }).catch(() => {})
    },
    [append, onAppend]
  )

  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div ref={log} role="log" aria-label={label} tabIndex={0}>
        <div>
          <Older key={entries[0]?.id} status={status} isEmpty={entries.length === 0} load={loadOlder} />
          {entries.map((entry) => (
            <ChatLine key={entry.id} entry={entry} edit={edit} remove={remove} retry={send} />
          ))}
        </div>
      </div>
      <p className="notice" aria-live="polite">
        {noticeFor(status)}
      </p>
      <p className="typists">{children}</p>
      <Composer id={id} placeholder={placeholder} onSend={send} />
    </>
  )
}
