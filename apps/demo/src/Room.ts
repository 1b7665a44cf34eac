/** What the pages, the bots and the server of the demo agree on. */
import { Topic } from "@floodmesh/core"
import * as Schema from "effect/Schema"

/** Colours are hues, so that a peer's text never reaches a style. */
const Hue = Schema.Number.pipe(Schema.between(0, 360))
const Name = Schema.String.pipe(Schema.maxLength(32))
const Fraction = Schema.Number.pipe(Schema.between(0, 1))

/** The colours on offer, as hues of OKLCH that are easy to tell apart. */
export const HUES = {
  Red: 25,
  Orange: 70,
  Olive: 110,
  Green: 150,
  Teal: 205,
  Blue: 260,
  Violet: 300,
  Pink: 345
} as const

/** A private or a public key, in hex. */
export const Key = Schema.String.pipe(Schema.pattern(/^[0-9a-f]{64}$/))

/** Who someone is. Their node gets a new id with each reload, but their public `key` stays. */
export const Card = Schema.Struct({ key: Key, name: Name, hue: Hue, bot: Schema.Boolean })
export type Card = typeof Card.Type

/** A member's presence. Each change is flooded to the room. */
export const Person = Schema.Struct({
  ...Card.fields,
  /** The name of the relay that this person dials, which places them in the drawing even while it is stopped. */
  relay: Name,
  /** As fractions of the window, or for a bot, of the drawing. */
  cursor: Schema.NullOr(Schema.Struct({ x: Fraction, y: Fraction })),
  /** The topic in which this person is typing. */
  typing: Schema.NullOr(Schema.String)
})
export type Person = typeof Person.Type

export const MAX_LINE_LENGTH = 2000

/** An entry of a conversation's journal. It repeats its author's card, which must outlast their presence. */
export const Line = Schema.Struct({ ...Card.fields, text: Schema.String.pipe(Schema.maxLength(MAX_LINE_LENGTH)) })
export type Line = typeof Line.Type

/** How long the database keeps a line. */
export const KEEP = "30 days"

/** The reactions on offer, each with the name that a screen reader says. */
export const EMOJI = { Wave: "👋", Heart: "❤️", Party: "🎉" } as const

const Reaction = Schema.Struct({ name: Name, hue: Hue, emoji: Schema.Literal(...Object.values(EMOJI)) })

/** Reactions are flooded to whoever can be reached, and no database keeps them. */
export const Reactions: Topic<typeof Reaction.Type> = Topic.make("reactions", Reaction)

export const DEFAULT_ROOM = "lobby"
export const DEFAULT_TOPIC = "#general"

/** `GET /relays` gives these, and a `POST` that stops or starts any gives them after the change. */
export const Relays = Schema.Array(
  Schema.Struct({
    name: Schema.String,
    /** On the page's own host. A room's URL is this path, a slash and the room's name. */
    path: Schema.String,
    /** Nothing while it is stopped. */
    id: Schema.NullOr(Schema.String)
  })
)
export type Relays = typeof Relays.Type
