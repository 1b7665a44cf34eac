/** The visitor's name, colour and keys. */
import { newPrivateKey, publicKeyOf } from "../Pair.js"
import { HUES, Key, Person } from "../Room.js"
import { type Remembered, remembered } from "./Remembered.js"

const Profile = Person.pick("name", "hue")
export type Profile = typeof Profile.Type

export const MAX_NAME_LENGTH = 32

export const storedProfile: Remembered<Profile> = remembered("profile", Profile)

const storedKey = remembered("key", Key)
/** It opens the visitor's private conversations, and never leaves this browser. */
export const privateKey: string = storedKey.load() ?? newPrivateKey()
storedKey.save(privateKey)
export const publicKey: string = publicKeyOf(privateKey)

const MOODS = ["Brisk", "Calm", "Keen", "Merry", "Nimble", "Quiet", "Sunny", "Witty"]
const ANIMALS = ["Beaver", "Crab", "Egret", "Heron", "Newt", "Otter", "Puffin", "Seal"]

const oneOf = <A>(choices: ReadonlyArray<A>): A | undefined => choices[Math.floor(Math.random() * choices.length)]

/** A colour that is not among `taken`, or nothing if all are. */
export const freeHue = (taken: ReadonlyArray<number | undefined>): number | undefined =>
  oneOf(Object.values(HUES).filter((hue) => !taken.includes(hue)))

/** For a tab that has no stored profile. */
export const randomProfile = (): Profile => ({ name: `${oneOf(MOODS)} ${oneOf(ANIMALS)}`, hue: freeHue([]) ?? 0 })
