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

export const Person = Schema.Struct({
  name: Name,
  hue: Hue,
  bot: Schema.Boolean,
  /** The name of the relay that this person dials, which places them in the drawing even while it is stopped. */
  relay: Name,
  /** As fractions of the window, or for a bot, of the drawing. */
  cursor: Schema.NullOr(Schema.Struct({ x: Fraction, y: Fraction })),
  /** The topic in which this person is typing. */
  typing: Schema.NullOr(Schema.String)
})
export type Person = typeof Person.Type

export const MAX_LINE_LENGTH = 2000

/** It repeats the name, which must outlast its author's presence. */
export const Line = Schema.Struct({
  name: Name,
  hue: Hue,
  bot: Schema.Boolean,
  text: Schema.String.pipe(Schema.maxLength(MAX_LINE_LENGTH))
})
export type Line = typeof Line.Type

/** The payload of a private message. */
export const LineJson: Schema.Schema<Line, string> = Schema.parseJson(Line)

/** The chat of a topic such as `#general`. */
export const chatOf = (topic: string): Topic<Line> => Topic.make(topic, Line)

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
