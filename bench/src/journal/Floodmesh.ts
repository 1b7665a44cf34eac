import { Broadcast, type BroadcastOptions, Journals, JournalsLive, type JournalsService } from "@floodmesh/core"
import type { JournalKey } from "@floodmesh/core/database"
import { openDatabase } from "@floodmesh/database"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { runForGood } from "../harness/Nodes.js"
import type { Contender } from "./Contender.js"

export const JOURNAL: JournalKey = { room: "lobby", name: "chat" }

/** A new client with a socket of its own, once it is linked to the relay. */
export const connect = (
  url: string,
  options: BroadcastOptions = {}
): Effect.Effect<JournalsService, unknown, Scope.Scope> =>
  Effect.gen(function* () {
    const transport = yield* Layer.build(WebSocketTransport.layer({ urls: [`${url}/${JOURNAL.room}`] }))
    const node = yield* Effect.provide(Broadcast.make(options), transport)
    yield* node.awaitPeers(1)
    return Context.get(yield* Effect.provideService(Layer.build(JournalsLive), Broadcast, node), Journals)
  })

/** The relay and its clients have their default options, so each entry is signed and verified, and links are encrypted. */
export const floodmesh: Contender = {
  serve: (location) =>
    openDatabase(location).pipe(
      Effect.flatMap((database) => WebSocketRelay.make({ database, port: 0 })),
      Effect.map(({ url }) => `ws://${new URL(url).host}`),
      runForGood
    ),
  join: async (url) => {
    const journal = await runForGood(Effect.flatMap(connect(url), (it) => it.openBytes(JOURNAL.name, { latest: 0 })))
    return (text) => Effect.runPromise(journal.append(Buffer.from(text)))
  },
  count: (location) =>
    Effect.gen(function* () {
      const database = yield* openDatabase(location)
      for (let count = 0, before = Number.MAX_SAFE_INTEGER; ; ) {
        const { rows } = yield* database.page(JOURNAL, { after: 0, before, limit: 1000, maxBytes: 2 ** 20 })
        const oldest = rows.at(-1)
        if (oldest === undefined) return count
        count += rows.length
        before = oldest.entry.position
      }
    }).pipe(Effect.scoped, Effect.runPromise)
}
