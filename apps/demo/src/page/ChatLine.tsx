import { memo, type ReactNode } from "react"
import type { Line } from "../Room.js"
import { Avatar } from "./Avatar.js"
import { Name } from "./Name.js"

/** One message. It is memoised, so that a new one does not render the history again. */
export const ChatLine = memo(
  ({ line: { name, hue, bot, text } }: { readonly line: Line }): ReactNode => (
    <article className="line">
      <Avatar name={name} hue={hue} bot={bot} />
      <div className="row">
        <Name name={name} bot={bot} />
      </div>
      <p dir="auto">{text}</p>
    </article>
  )
)
