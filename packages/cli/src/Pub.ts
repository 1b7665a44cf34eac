import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import type { BroadcastService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { checked, topic, url } from "./Arguments.js"
import { withClient } from "./Client.js"
import { Failure } from "./Failure.js"
import { forEachLine } from "./Lines.js"

const timeout = checked(
  "timeout",
  "a number of seconds above 0 and up to 86400",
  (text) => /^[\d.]+$/.test(text) && +text > 0 && +text <= 86_400
).pipe(
  Options.map(Number),
  Options.withPseudoName("SECONDS"),
  Options.withDescription("Give up after this long with no link. Default 10."),
  Options.withDefault(10)
)

/** Fails once the node has had no link for `seconds` on end, and says what last went wrong. */
const unlinkedFor = Effect.fnUntraced(function* (node: BroadcastService, seconds: number) {
  let why = "the other end did not answer"
  yield* Stream.runForEach(node.events, (event) =>
    Effect.sync(() => {
      if (event._tag === "LinkFailed" || event._tag === "LinkDown") why = `${event.address}: ${event.reason}`
    })
  ).pipe(Effect.forkScoped)
  const giveUp = Effect.failSync(
    () => new Failure({ message: `Gave up after ${seconds} s with no link (${why}); check the URL and the relay.` })
  )
  yield* node.peers.changes.pipe(
    Stream.flatMap((peers) => (peers.length > 0 ? Stream.empty : Effect.delay(giveUp, seconds * 1000)), {
      switch: true
    }),
    Stream.runDrain
  )
})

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
