import * as Atom from "@effect-atom/atom/Atom"
import type { PeerId } from "@floodmesh/core"
import { onlineAtom } from "@floodmesh/react"
import { persons } from "./Persons.js"

/** What seldom changes about a member. A peer such as `floodmesh sub` has only an id. */
export interface Member {
  readonly id: PeerId
  readonly key: string | undefined
  readonly name: string | undefined
  readonly hue: number | undefined
  readonly bot: boolean | undefined
  readonly relay: string | undefined
}

/** Everyone online, the visitor first. It is read field by field, so that no cursor fires it. */
export const rosterAtom: Atom.Atom<ReadonlyArray<Member>> = Atom.readable((get) =>
  get(onlineAtom).map((id) => ({
    id,
    key: get(persons.field(id, "key")),
    name: get(persons.field(id, "name")),
    hue: get(persons.field(id, "hue")),
    bot: get(persons.field(id, "bot")),
    relay: get(persons.field(id, "relay"))
  }))
)
