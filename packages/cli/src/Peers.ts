import * as Command from "@effect/cli/Command"
import * as Options from "@effect/cli/Options"
import { Broadcast, type Peer, Presence, PresenceLive } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import { withClient } from "./Client.js"
import { harmless, print, tell } from "./Output.js"
import { target } from "./Target.js"
import { linkedEveryWay, timeout, unlinkedFor } from "./Timeout.js"

const json = Options.boolean("json").pipe(Options.withDescription("Print one JSON array of the peers."))

/** Topics and the user are JSON too, so that a tab in one cannot add a column. */
const asLine = ({ id, topics, state, user }: Peer): string =>
  [id, ...[topics, state, user].map((value) => JSON.stringify(value) ?? "")].join("\t").trimEnd()

const asJson = ({ id, topics, state, user, info }: Peer): string => JSON.stringify({ id, topics, state, user, info })

/** JSON that could be parsed may still be too deep to print, and one peer must not spoil the list. */
const show = (peer: Peer, format: (peer: Peer) => string): Effect.Effect<string> =>
  Effect.try(() => format(peer)).pipe(
    Effect.orElse(() =>
      Effect.as(
        tell(`left out the state of ${peer.id}: it is nested too deeply`),
        format({ ...peer, state: undefined })
      )
    ),
    Effect.map(harmless)
  )

export const peers = Command.make("peers", { target, json, timeout }, ({ target, json, timeout }) =>
  withClient(
    target,
    Effect.fnUntraced(function* (node) {
      const presence = yield* Presence.pipe(Effect.provide(PresenceLive), Effect.provideService(Broadcast, node))
      const ready = Effect.zipRight(linkedEveryWay(node, target, timeout), presence.ready)
      yield* Effect.raceFirst(ready, unlinkedFor(node, target, timeout))
      const others = (yield* presence.online).filter(({ self }) => !self).sort((a, b) => (a.id < b.id ? -1 : 1))
      const shown = yield* Effect.forEach(others, (peer) => show(peer, json ? asJson : asLine))
      yield* print(json ? `[${shown.join(",")}]\n` : shown.map((line) => `${line}\n`).join(""))
    })
  )
).pipe(Command.withDescription("List who else is online in a room."))
