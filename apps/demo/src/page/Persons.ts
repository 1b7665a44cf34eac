import { type PresenceAtoms, presenceAtoms } from "@floodmesh/react"
import type { CSSProperties } from "react"
import { HUES, Person } from "../Room.js"

/** The state of everyone in the room. */
export const persons: PresenceAtoms<Person> = presenceAtoms(Person)

/** A blank name is valid state, and a peer such as `floodmesh sub` has no state at all. */
export const shownName = (name: string | undefined): string => name?.trim() || "Anonymous"

/** Sets `--hue`, from which the style sheets derive a person's colours. React's types know no custom properties. */
export const tint = (hue: number | undefined): CSSProperties => ({ "--hue": hue ?? HUES.Blue }) as CSSProperties
