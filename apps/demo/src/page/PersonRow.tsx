import type { PeerId } from "@floodmesh/core"
import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { Avatar } from "./Avatar.js"
import { Name } from "./Name.js"
import { persons } from "./Persons.js"

/** It reads field by field, so that the peer's cursor does not render it. */
export const PersonRow = ({ id, self }: { readonly id: PeerId; readonly self: boolean }): ReactNode => {
  const name = useAtomValue(persons.field(id, "name"))
  const hue = useAtomValue(persons.field(id, "hue"))
  const bot = useAtomValue(persons.field(id, "bot"))
  const typing = useAtomValue(persons.field(id, "typing"))
  return (
    <li className="row">
      <Avatar name={name} hue={hue} bot={bot} />
      <Name name={name} bot={bot} />
      {self && <small>you</small>}
      {typing && <span className="dots" role="img" aria-label="typing" title={`Typing in ${typing}`} />}
    </li>
  )
}
