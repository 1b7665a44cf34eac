/**
 * Requests from one member to another on a port, which is a named path for a library's own traffic. Each request uses
 * its own channel: the requester writes the request and ends its side, and the other member then writes the answer.
 */

import { concatBytes } from "@noble/hashes/utils.js"
import * as Effect from "effect/Effect"
import { ask } from "../base/Answer.js"
import { type InvalidOption, LimitExceeded } from "../base/Errors.js"
import type { ChannelError } from "../channel/Channel.js"
import type { Endpoint } from "../channel/Endpoint.js"
import { type ChannelNode, type IncomingRequest, switchboardOf } from "../channel/Switchboard.js"
import { PORT } from "../node/Directory.js"
import { isBytes, type PeerId } from "../wire/Bytes.js"
import type { PortHandlers } from "./Port.js"

const MAX_REQUEST = 2 ** 20
const MAX_ANSWER = 128 * 2 ** 20
/** The most requests that one port answers at once. There is a limit because each answer is held in memory. */
const MAX_ANSWERING = 32
/** The most requests from a single peer that one port answers at once. */
const MAX_PER_PEER = 4

const tooLarge = (max: number): LimitExceeded =>
  new LimitExceeded({ limit: "request size", max, message: `A port's request or answer is over ${max} bytes.` })

const readAll = Effect.fnUntraced(function* (channel: Endpoint, max: number) {
  // Copy the pieces into one buffer as they arrive. A list of tiny pieces would take far more memory than their bytes.
  let [all, length] = [new Uint8Array(0), 0]
  for (let pieces = yield* channel.take; pieces.length > 0; pieces = yield* channel.take) {
    const batch = concatBytes(...pieces)
    if (length + batch.length > max) return yield* tooLarge(max)
    if (length + batch.length > all.length) all = concatBytes(all, new Uint8Array(Math.max(length, batch.length)))
    all.set(batch, length)
    length += batch.length
  }
  return all.subarray(0, length)
})

export const request = (
  node: ChannelNode,
  name: string,
  peer: PeerId,
  data: Uint8Array
): Effect.Effect<Uint8Array, ChannelError | InvalidOption | LimitExceeded> =>
  Effect.gen(function* () {
    if (data.length > MAX_REQUEST) return yield* tooLarge(MAX_REQUEST)
    const channel = yield* switchboardOf(node).open(peer, PORT + name)
    yield* Effect.zipRight(channel.write(data), channel.end)
    return yield* readAll(channel, MAX_ANSWER)
  }).pipe(Effect.scoped)

/**
 * Makes the function that answers one port's incoming requests with `handler`. Any error closes the channel, which
 * makes the peer's request fail.
 */
export const answering = (handler: PortHandlers["request"]): ((incoming: IncomingRequest) => Effect.Effect<void>) => {
  const inProgress = new Set<IncomingRequest>()
  return (incoming) => {
    const isBusy =
      inProgress.size >= MAX_ANSWERING ||
      [...inProgress].filter(({ peer }) => peer === incoming.peer).length >= MAX_PER_PEER
    if (handler === undefined || isBusy) return incoming.refuse(isBusy ? "it is busy" : "it answers no requests")
    inProgress.add(incoming)
    return Effect.gen(function* () {
      const channel = yield* incoming.accept
      const data = yield* readAll(channel, MAX_REQUEST)
      const answer = Effect.filterOrDieMessage(
        ask(() => handler(incoming.peer, data)),
        isBytes,
        "An answer must be bytes."
      )
      const logged = Effect.tapErrorCause(answer, (cause) => Effect.logError("A port's request failed.", cause))
      yield* channel.write(yield* Effect.raceFirst(logged, channel.failed))
    }).pipe(Effect.scoped, Effect.exit, Effect.asVoid, Effect.ensuring(Effect.sync(() => inProgress.delete(incoming))))
  }
}
