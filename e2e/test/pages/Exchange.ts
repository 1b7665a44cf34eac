/** Both ends of a two-way burst. It runs in a page and in Node. */
import { Broadcast } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

export const COUNT = 3000

/** The extremes, and the sizes around which a WebSocket frame's length changes its encoding. */
const EDGES = [0, 1, 125, 126, 127, 65_535, 65_536, 2 ** 20 - 1, 2 ** 20]

/** Large messages sit among small ones, which would overtake them if frames were read asynchronously. */
const payload = (seed: number, n: number) => {
  const bytes = new Uint8Array(n % 150 === 0 ? (EDGES[(n / 150) % EDGES.length] ?? 0) : (n * 7919) % 2048)
  let state = seed * COUNT + n
  for (let i = 0; i < bytes.length; i++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0
    bytes[i] = state >>> 24
  }
  return bytes
}

/** Publishes the series `sends` while it checks each byte that arrives against the series `expects`. */
export const exchange = (sends: number, expects: number) =>
  Effect.gen(function* () {
    const broadcast = yield* Broadcast
    const messages = yield* broadcast.subscribe()
    yield* broadcast.awaitPeers(1)
    const report = { received: 0, largest: 0, wrong: [] as Array<number> }
    const receive = Stream.runForEach(Stream.take(messages, COUNT), ({ data }) =>
      Effect.sync(() => {
        const n = report.received++
        const expected = payload(expects, n)
        if (data.length !== expected.length || data.some((byte, i) => byte !== expected[i])) report.wrong.push(n)
        report.largest = Math.max(report.largest, data.length)
      })
    )
    const send = Effect.forEach(Array(COUNT).keys(), (n) => broadcast.publish(payload(sends, n)), { discard: true })
    yield* Effect.all([receive, Effect.zipRight(send, broadcast.flush)], { concurrency: 2 })
    return report
  }).pipe(Effect.scoped)
