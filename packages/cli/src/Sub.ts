import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import type { BroadcastService } from "@floodmesh/core"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { seconds, topic, wholeNumber } from "./Arguments.js"
import { refusalIn, withClient } from "./Client.js"
import { misuse } from "./Failure.js"
import { printJournal } from "./Follow.js"
import * as Format from "./Format.js"
import { checkForJournal, firstGiven, journal } from "./Journal.js"
import { print, tell } from "./Output.js"
import { SWARM, type Target, target, wayOf } from "./Target.js"

const count = wholeNumber("count", 1, Number.MAX_SAFE_INTEGER).pipe(
  Options.withDescription("Exit after this many messages or entries."),
  Options.withDefault(Number.POSITIVE_INFINITY)
)

const history = seconds("history").pipe(
  Options.withDescription("Also print what was published this long before the start, as far as the room still has it."),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

const latest = wholeNumber("latest", 0, Number.MAX_SAFE_INTEGER).pipe(
  Options.withDescription("Start this many entries before the end of the journal."),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

const after = Options.text("after").pipe(
  Options.withPseudoName("CURSOR"),
  Options.withDescription("Start after the line of the journal for which --json has printed this cursor."),
  Options.optional,
  Options.map(Option.getOrUndefined)
)

const json = Options.boolean("json").pipe(Options.withDescription("Print each message as a JSON object, losslessly."))

/**
 * Tells of each drop, and of each way's first link and each outage once, however many dials it takes. It tells of lost
 * messages too, unless a journal is being read, which loses nothing that way.
 */
const narrate = (node: BroadcastService, { urls }: Target, subject: "messages" | "journal"): Effect.Effect<void> => {
  const ways = new Map(urls.map((url) => [wayOf(url), { links: 0, redialling: false }]))
  return Stream.runForEach(node.events, (event) => {
    if (event._tag === "Dropped") return tell(`dropped (${event.reason}): ${event.detail}`)
    if (subject === "journal" && (event._tag === "Gap" || event._tag === "Absent")) return Effect.void
    if (event._tag === "Gap") return tell(`gap: messages ${event.first} to ${event.last} of ${event.origin} are lost`)
    if (event._tag === "Absent")
      return tell(`no link for ${Math.round(event.millis / 60_000)} minutes: messages may be lost`)
    if ((event._tag !== "LinkUp" && event._tag !== "LinkDown" && event._tag !== "LinkFailed") || refusalIn(event)) {
      return Effect.void
    }
    const way = ways.get(wayOf(event.address))
    if (way === undefined) return Effect.void
    const name = wayOf(event.address) === SWARM ? SWARM : event.address
    if (event._tag === "LinkUp") {
      way.redialling = false
      return ++way.links > 1 ? Effect.void : tell(ways.size > 1 ? `connected to ${name}` : "connected")
    }
    if (event._tag === "LinkDown") way.links = Math.max(0, way.links - 1)
    if (way.links > 0 || way.redialling) return Effect.void
    way.redialling = true
    return tell(`no link to ${name} (${event.reason}); redialling`)
  })
}

const onMissed = (missed: number): Effect.Effect<void> => tell(`missed ${missed} messages: stdout is read too slowly`)

export const sub = Command.make(
  "sub",
  {
    target,
    topic: topic("Print only this topic. Default: every message."),
    journal: journal("Print the entries of this journal, and then follow it."),
    latest,
    after,
    count,
    history,
    json
  },
  ({ target, topic, journal, latest, after, count, history, json }) =>
    Effect.gen(function* () {
      if (journal !== undefined) {
        yield* checkForJournal(target, { topic, history })
        if (latest !== undefined && after !== undefined)
          return yield* misuse("--latest and --after exclude each other.")
        return yield* withClient(target, (node) =>
          Effect.zipRight(
            Effect.forkScoped(narrate(node, target, "journal")),
            printJournal(node, { journal, json, count, latest, after })
          )
        )
      }
      const stray = firstGiven({ latest, after })
      if (stray !== undefined) return yield* misuse(`--${stray} needs --journal.`)
      yield* withClient(
        target,
        Effect.fnUntraced(function* (node) {
          const format = json ? Format.json : Format.plain()
          const messages = yield* node.subscribe({ topic, ordered: true, onMissed })
          yield* Effect.forkScoped(narrate(node, target, "messages"))
          let left = count
          yield* Stream.runForEachWhile(Stream.chunks(messages), (chunk) => {
            const wanted = Chunk.toReadonlyArray(chunk).slice(0, left)
            left -= wanted.length
            const lines = Buffer.concat(wanted.flatMap((message) => [format(message), Format.NEWLINE]))
            return Effect.map(print(lines), (open) => open && left > 0)
          })
        }),
        { history: (history ?? 0) * 1000 }
      )
    })
).pipe(Command.withDescription("Print each message of a room, or each entry of a journal, as one line."))
