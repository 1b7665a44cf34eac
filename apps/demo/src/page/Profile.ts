/** The visitor's name and colour, kept between visits where the browser allows storage. */
import * as Either from "effect/Either"
import * as Schema from "effect/Schema"
import { Person } from "../Room.js"

const Profile = Person.pick("name", "hue")
export type Profile = typeof Profile.Type

export const MAX_NAME_LENGTH = 32

export const HUES: Readonly<Record<string, number>> = {
  Red: 0,
  Amber: 35,
  Green: 135,
  Teal: 180,
  Blue: 220,
  Violet: 270,
  Pink: 320
}

const KEY = "floodmesh-profile"
const MOODS = ["Brisk", "Calm", "Keen", "Merry", "Nimble", "Quiet", "Sunny", "Witty"]
const ANIMALS = ["Beaver", "Crab", "Egret", "Heron", "Newt", "Otter", "Puffin", "Seal"]

const oneOf = <A>(choices: ReadonlyArray<A>): A | undefined => choices[Math.floor(Math.random() * choices.length)]

/** The stored profile, or a random one if none can be read. */
export const loadProfile = (): Profile =>
  Either.getOrElse(
    Either.try(() => Schema.decodeUnknownSync(Schema.parseJson(Profile))(localStorage.getItem(KEY))),
    () => ({ name: `${oneOf(MOODS)} ${oneOf(ANIMALS)}`, hue: oneOf(Object.values(HUES)) ?? 0 })
  )

/** Where storage is blocked or full, the profile lasts only for this visit. */
export const saveProfile = (profile: Profile): void =>
  void Either.try(() => localStorage.setItem(KEY, JSON.stringify(profile)))
