import type { Message } from "@floodmesh/core"
import type { ReactNode, Ref } from "react"
import type { Line } from "../Room.js"
import { ChatLine } from "./ChatLine.js"

interface Props {
  readonly ref: Ref<HTMLDivElement>
  readonly label: string
  /** Shown while there are no lines. */
  readonly empty: string
  readonly lines: ReadonlyArray<Message<Line>>
}

/** A conversation's lines. It is reversed, so scrolling it to 0 shows the newest. */
export const ChatLog = ({ ref, label, empty, lines }: Props): ReactNode => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
  <div ref={ref} role="log" aria-label={label} tabIndex={0}>
    <div>
      {lines.length === 0 && <p className="empty">{empty}</p>}
      {lines.map(({ id, origin, data }) => (
        <ChatLine key={id} origin={origin} line={data} />
      ))}
    </div>
  </div>
)
