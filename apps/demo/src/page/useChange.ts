/** An edit or a removal of a stored line shows only once it is stored too, so the page tracks those that are under way. */
import * as Atom from "@effect-atom/atom/Atom"
import { useAtom } from "@effect-atom/atom-react/Hooks"
import { useState } from "react"

type Kind = "edit" | "removal"

/** By the line's id. It is an atom so that it lasts while another conversation is open. */
const underWayAtom = Atom.keepAlive(Atom.make<ReadonlyArray<{ readonly id: string; readonly kind: Kind }>>([]))

interface Change {
  /** The latest change of the line that has yet to be stored. */
  readonly underWay: Kind | undefined
  /** Why the last one was refused. */
  readonly failure: string | undefined
  readonly track: (kind: Kind, stored: Promise<unknown>) => void
}

/** Follows the changes to one line. */
export const useChange = (id: string): Change => {
  const [all, setAll] = useAtom(underWayAtom)
  const [failure, setFailure] = useState<string>()
  const track = (kind: Kind, stored: Promise<unknown>): void => {
    const change = { id, kind }
    setFailure(undefined)
    setAll((others) => [...others, change])
    stored
      .catch(({ message }: Error) => setFailure(`The ${kind} failed. ${message}`))
      .finally(() => setAll((changes) => changes.filter((other) => other !== change)))
  }
  return { underWay: all.findLast((change) => change.id === id)?.kind, failure, track }
}
