import type { ReactNode } from "react"
import { shownName } from "./Persons.js"

/** A name, with the mark that every bot carries. */
export const Name = ({
  name,
  bot
}: {
  readonly name: string | undefined
  readonly bot: boolean | undefined
}): ReactNode => (
  <>
    <bdi className="name">{shownName(name)}</bdi> {bot && <span className="tag">bot</span>}
  </>
)
