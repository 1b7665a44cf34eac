import { useOwnState } from "@floodmesh/react"
import { createContext, type ReactNode, useContext, useEffect, useMemo, useState } from "react"
import type { Person } from "../Room.js"
import { persons } from "./Persons.js"
import { loadProfile, type Profile, saveProfile } from "./Profile.js"

interface Self extends Profile {
  readonly update: (fields: Partial<Person>) => void
}

const SelfContext = createContext<Self | undefined>(undefined)

/** Holds the visitor's state. Only the profile is passed down, so a move of their own cursor renders nothing below. */
export const SelfProvider = ({ children }: { readonly children: ReactNode }): ReactNode => {
  const [stored] = useState(loadProfile)
  const [{ name, hue }, update] = useOwnState(persons, { ...stored, bot: false, cursor: null, typing: null })
  useEffect(() => saveProfile({ name, hue }), [name, hue])
  const self = useMemo(() => ({ name, hue, update }), [name, hue, update])
  return <SelfContext value={self}>{children}</SelfContext>
}

/** The visitor's profile, and a stable function that changes their state. */
export const useSelf = (): Self => {
  const self = useContext(SelfContext)
  if (self === undefined) throw new Error("useSelf needs a SelfProvider above it.")
  return self
}
