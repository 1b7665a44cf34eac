import * as Options from "@effect/cli/Options"
import type { BroadcastService, LinkInfo } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { seconds } from "./Arguments.js"
import { Failure } from "./Failure.js"
import { tell } from "./Output.js"
import { isSwarm, type Target, wayOf } from "./Target.js"

export const timeout: Options.Options<number> = seconds("timeout").pipe(
  Options.withDescription("Give up after this long with no link. Default 10."),
  Options.withDefault(10)
)

/** Fails once the node has had no link for `limit` seconds on end, and says what last went wrong. */
export const unlinkedFor = Effect.fnUntraced(function* (node: BroadcastService, { urls }: Target, limit: number) {
  const isOnSwarm = urls.every(isSwarm)
  let why = isOnSwarm ? "no other member was found and reached" : "the other end did not answer"
  const suspects = isOnSwarm ? "the room's name, its secret and the DHT" : "the URL and the relay"
  yield* Stream.runForEach(node.events, (event) =>
    Effect.sync(() => {
      if (event._tag === "LinkFailed" || event._tag === "LinkDown") why = `${event.address}: ${event.reason}`
    })
  ).pipe(Effect.forkScoped)
  const giveUp = Effect.failSync(
    () => new Failure({ message: `Gave up after ${limit} s with no link (${why}); check ${suspects}.` })
  )
  yield* node.peers.changes.pipe(
    Stream.flatMap((peers) => (peers.length > 0 ? Stream.empty : Effect.delay(giveUp, limit * 1000)), {
      switch: true
    }),
    Stream.runDrain
  )
})

/**
 * Waits for a link on every way that the URLs name, since a short command would otherwise be over before the slower one
 * had linked. After `limit` seconds it makes do with those that it has, and says so.
 */
export const linkedEveryWay = Effect.fnUntraced(function* (node: BroadcastService, { urls }: Target, limit: number) {
  const ways = [...new Set(urls.map(wayOf))]
  const lacking = (links: ReadonlyArray<LinkInfo>): Array<string> =>
    ways.filter((way) => !links.some(({ address }) => wayOf(address) === way))
  if (ways.length === 1) return
  const complete = Stream.runHead(Stream.filter(node.links.changes, (links) => lacking(links).length === 0))
  yield* Effect.timeoutOption(complete, limit * 1000)
  yield* node.awaitPeers(1)
  for (const way of lacking(yield* node.links)) yield* tell(`no link to ${way} after ${limit} s; going on without it`)
})
