import { onlineAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { PersonRow } from "./PersonRow.js"

/** Everyone who can be reached, the visitor first. */
export const People = (): ReactNode => {
  const online = useAtomValue(onlineAtom)
  return (
    <section className="panel people">
      <h2>
        People <small>{online.length} online</small>
      </h2>
      <ul aria-label="People">
        {online.map((id, index) => (
          <PersonRow key={id} id={id} self={index === 0} />
        ))}
      </ul>
    </section>
  )
}
