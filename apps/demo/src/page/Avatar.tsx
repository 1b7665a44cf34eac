import type { ReactNode } from "react"
import { shownName, tint } from "./Persons.js"

interface Props {
  readonly name: string | undefined
  readonly hue: number | undefined
  readonly bot?: boolean | undefined
}

const initials = (name: string): string =>
  name
    .split(/\s+/, 2)
    .map(([first]) => first)
    .join("")

/** Initials on a person's colour: round for people, square for bots. The name is always beside it. */
export const Avatar = ({ name, hue, bot }: Props): ReactNode => (
  <span className="avatar" aria-hidden data-bot={bot} data-initials={initials(shownName(name))} style={tint(hue)} />
)
