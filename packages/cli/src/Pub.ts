import * as Command from "@effect/cli/Command"
import * as Effect from "effect/Effect"
import { topic, url } from "./Arguments.js"
import { withClient } from "./Client.js"
import { forEachLine } from "./Lines.js"
import { timeout, unlinkedFor } from "./Timeout.js"

export const pub = Command.make(
  "pub",
  { url, topic: topic("Publish on this topic."), timeout },
  ({ url, topic, timeout }) =>
    withClient(url, (node) => {
      const send = Effect.gen(function* () {
        yield* node.awaitPeers(1)
        const outcome = yield* Effect.either(forEachLine((line) => node.publish(line, { topic })))
        // The lines before a bad one are delivered too, so that the error says exactly where to resume.
        yield* node.flush
        yield* outcome
      })
      return Effect.raceFirst(send, unlinkedFor(node, timeout))
    })
).pipe(Command.withDescription("Publish each line of stdin as one message."))
