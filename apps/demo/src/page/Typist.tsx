import type { PeerId } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { persons, shownName } from "./Persons.js"

/** Shows while this peer types in `topic`. */
export const Typist = ({ id, topic }: { readonly id: PeerId; readonly topic: string }): ReactNode => {
  const name = useAtomValue(persons.field(id, "name"))
  const typing = useAtomValue(persons.field(id, "typing"))
  if (typing !== topic) return null
  return (
    <span>
      <bdi>{shownName(name)}</bdi> is typing <span className="dots" />
    </span>
  )
}
