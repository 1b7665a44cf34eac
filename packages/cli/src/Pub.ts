import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { appendLines } from "./Append.js"
import { topic } from "./Arguments.js"
import { withClient } from "./Client.js"
import { encoding } from "./Encoding.js"
import { Failure } from "./Failure.js"
import { checkForJournal, journal } from "./Journal.js"
import { forEachLine } from "./Lines.js"
import { target } from "./Target.js"
import { linkedEveryWay, timeout, unlinkedFor } from "./Timeout.js"

export const pub = Command.make(
  "pub",
  {
    target,
    topic: topic("Publish on this topic."),
    journal: journal("Store each line as an entry of this journal."),
    timeout,
    encoding
  },
  ({ target, topic, journal, timeout, encoding }) =>
    Effect.gen(function* () {
      if (journal !== undefined) {
        yield* checkForJournal(target, { topic })
        return yield* withClient(target, (node) => appendLines(node, { target, journal, timeout, encoding }))
      }
      yield* withClient(target, (node) => {
        const send = Effect.gen(function* () {
          yield* linkedEveryWay(node, target, timeout)
          yield* node.awaitPeers(1)
          const outcome = yield* Effect.either(forEachLine(encoding, (line) => node.publish(line, { topic })))
          // The lines before a bad one are delivered too, so that the error says exactly where to resume.
          yield* node.flush
          // A refusal comes with the confirmation, and has to get through its stream of events first.
          yield* Effect.sleep(1)
          yield* outcome
        })
        const refused = Stream.runForEach(node.events, (event) =>
          event._tag === "Dropped" && (event.reason === "refused" || event.id !== undefined)
            ? new Failure({ message: `Not every line was taken: ${event.detail}.` })
            : Effect.void
        )
        return Effect.raceFirst(Effect.raceFirst(refused, unlinkedFor(node, target, timeout)), send)
      })
    })
).pipe(Command.withDescription("Publish each line of stdin as one message, or store it in a journal."))
