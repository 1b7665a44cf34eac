import type { PeerId } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import { memo, type ReactNode } from "react"
import type { Line } from "../Room.js"
import { Avatar } from "./Avatar.js"
import { Name } from "./Name.js"
import { persons } from "./Persons.js"

/**
 * One message, in the colour that its author has now, or had then if they have left. It is memoised, so that a new one
 * does not render the history again.
 */
export const ChatLine = memo(({ origin, line }: { readonly origin: PeerId; readonly line: Line }): ReactNode => {
  const { name, bot, text } = line
  const hue = useAtomValue(persons.field(origin, "hue")) ?? line.hue
  return (
    <article className="line">
      <Avatar name={name} hue={hue} bot={bot} />
      <div className="row">
        <Name name={name} bot={bot} />
      </div>
      <p dir="auto">{text}</p>
    </article>
  )
})
