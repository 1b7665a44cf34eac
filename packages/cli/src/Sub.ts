import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import type { BroadcastService } from "@floodmesh/core"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { seconds, topic, url, wholeNumber } from "./Arguments.js"
import { refusalIn, withClient } from "./Client.js"
import * as Format from "./Format.js"
import { print, tell } from "./Output.js"

const NEWLINE = Uint8Array.of(0x0a)

const count = wholeNumber("count", 1, Number.MAX_SAFE_INTEGER).pipe(
  Options.withDescription("Exit after this many messages."),
  Options.withDefault(Number.POSITIVE_INFINITY)
)

const history = seconds("history").pipe(
  Options.withDescription("Also print what was published this long before the start, as far as the room still has it."),
  Options.withDefault(0)
)

const json = Options.boolean("json").pipe(Options.withDescription("Print each message as a JSON object, losslessly."))

/** Tells of each link, drop and gap, and of each outage once, however many dials it takes. */
const narrate = (node: BroadcastService): Effect.Effect<void> => {
  let redialling = false
  return Stream.runForEach(node.events, (event) => {
    if (event._tag === "Dropped") return tell(`dropped (${event.reason}): ${event.detail}`)
    if (event._tag === "Gap") return tell(`gap: messages ${event.first} to ${event.last} of ${event.origin} are lost`)
    if (event._tag === "Absent")
      return tell(`no link for ${Math.round(event.millis / 60_000)} minutes: messages may be lost`)
    if (event._tag === "LinkUp") {
      redialling = false
      return tell("connected")
    }
    if (redialling || (event._tag !== "LinkDown" && event._tag !== "LinkFailed") || refusalIn(event)) {
      return Effect.void
    }
    redialling = true
    return tell(`no link to ${event.address} (${event.reason}); redialling`)
  })
}

const onMissed = (missed: number): Effect.Effect<void> => tell(`missed ${missed} messages: stdout is read too slowly`)

export const sub = Command.make(
  "sub",
  { url, topic: topic("Print only this topic. Default: every message."), count, history, json },
  ({ url, topic, count, history, json }) =>
    withClient(
      url,
      Effect.fnUntraced(function* (node) {
        const format = json ? Format.json : process.stdout.isTTY ? Format.terminal : Format.raw
        const messages = yield* node.subscribe({ topic, ordered: true, onMissed })
        yield* Effect.forkScoped(narrate(node))
        let left = count
        yield* Stream.runForEachWhile(Stream.chunks(messages), (chunk) => {
          const wanted = Chunk.toReadonlyArray(chunk).slice(0, left)
          left -= wanted.length
          const lines = Buffer.concat(wanted.flatMap((message) => [format(message), NEWLINE]))
          return Effect.map(print(lines), (open) => open && left > 0)
        })
      }),
      { history: history * 1000 }
    )
).pipe(Command.withDescription("Print each message of a room as one line."))
