import type { PeerId } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { persons, shownName, tint } from "./Persons.js"

/** One peer's pointer, placed within the `.cursors` around it. It is the only component that renders when it moves. */
export const Cursor = ({ id }: { readonly id: PeerId }): ReactNode => {
  const person = useAtomValue(persons.state(id))
  if (!person?.cursor) return null
  const { name, hue, bot, cursor } = person
  return (
    <div
      className="cursor"
      data-cursor={name}
      data-flipped={!bot && cursor.x > 0.55}
      style={{ ...tint(hue), transform: `translate(${cursor.x * 100}cqw, ${cursor.y * 100}cqh)` }}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d="M1 1l5 14 2.5-6.5L15 6z" />
      </svg>
      <span>
        <bdi>{shownName(name)}</bdi>
      </span>
    </div>
  )
}
