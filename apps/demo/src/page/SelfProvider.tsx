import { readyAtom, useAtomValue, useOwnState } from "@floodmesh/react"
import { createContext, type ReactNode, useContext, useEffect, useMemo, useRef, useState } from "react"
import type { Card, Person } from "../Room.js"
import { relay } from "./Address.js"
import { persons } from "./Persons.js"
import { freeHue, publicKey, randomProfile, storedProfile } from "./Profile.js"
import { rosterAtom } from "./Roster.js"

interface Self {
  readonly card: Card
  readonly update: (fields: Partial<Person>) => void
}

const SelfContext = createContext<Self | undefined>(undefined)

/** When a newcomer first sees the room, and someone there has their colour, they take one that nobody has. */
const useOwnColour = (isNewcomer: boolean, hue: number, update: Self["update"]): void => {
  const isReady = useAtomValue(readyAtom)
  const [, ...others] = useAtomValue(rosterAtom)
  const isSettled = useRef(!isNewcomer)
  useEffect(() => {
    if (isSettled.current || !isReady) return
    isSettled.current = true
    const taken = others.map((other) => other.hue)
    if (taken.includes(hue)) update({ hue: freeHue(taken) ?? hue })
  })
}

/** Holds the visitor's state. Only the profile is passed down, so a move of their own cursor renders nothing below. */
export const SelfProvider = ({ children }: { readonly children: ReactNode }): ReactNode => {
  const [stored] = useState(storedProfile.load)
  const [first] = useState(stored ?? randomProfile)
  const [{ name, hue }, update] = useOwnState(persons, {
    ...first,
    key: publicKey,
    bot: false,
    relay,
    cursor: null,
    typing: null
  })
  useOwnColour(stored === undefined, hue, update)
  useEffect(() => storedProfile.save({ name, hue }), [name, hue])
  const self = useMemo(() => ({ card: { key: publicKey, name, hue, bot: false }, update }), [name, hue, update])
  return <SelfContext value={self}>{children}</SelfContext>
}

/** The visitor's card, and a stable function that changes their state. */
export const useSelf = (): Self => {
  const self = useContext(SelfContext)
  if (self === undefined) throw new Error("useSelf needs a SelfProvider above it.")
  return self
}
