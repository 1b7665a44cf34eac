import { busLink, type LinkHost, type LinkListener } from "@floodmesh/core"
import type { NatsConnection } from "@nats-io/transport-node"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import { Joiner, split } from "./Fragments.js"

/** The client buffers whatever is published, so the link is full once the server has yet to confirm this much. */
const FULL_BYTES = 2 ** 20

/** Runs one node's bus link until the node closes it. Interrupting it reports the connection as lost. */
export const carry = (
  connection: NatsConnection,
  prefix: string,
  address: string,
  host: LinkHost
): Effect.Effect<void> =>
  Effect.gen(function* () {
    // In base64url a name has no dot, wildcard or space, so it stays one token.
    const base = `${prefix}.${Buffer.from(host.room).toString("base64url")}`
    const closed = yield* Deferred.make<void>()
    let listener: LinkListener | undefined
    let unconfirmed = 0
    const joiner = new Joiner(host.maxFrameBytes, (what) => listener?.malformed(what))
    for (const name of ["all", host.inbox]) {
      const subscribe = Effect.try(() =>
        connection.subscribe(`${base}.${name}`, {
          callback: (error, message) => {
            const frame = error ? undefined : joiner.add(message.data)
            if (error) listener?.closed({ reason: `NATS ended a subscription: ${error.message}` })
            else if (frame !== undefined) listener?.frame(frame)
          }
        })
      )
      yield* Effect.acquireRelease(subscribe, (subscription) => Effect.sync(() => subscription.unsubscribe()))
    }
    yield* Effect.tryPromise(() => connection.flush())

    const drained = (): void => {
      unconfirmed = 0
      listener?.drained()
    }
    const link = busLink({
      address,
      send: (frame, to = "all") => {
        const wasFull = unconfirmed >= FULL_BYTES
        for (const message of split(host.inbox, frame, connection.info?.max_payload ?? FULL_BYTES)) {
          connection.publish(`${base}.${to}`, message)
        }
        unconfirmed += frame.length
        // A flush fails only with the connection, which ends this link.
        if (!wasFull && unconfirmed >= FULL_BYTES) connection.flush().then(drained, () => {})
        return unconfirmed < FULL_BYTES
      },
      close: () => Deferred.unsafeDone(closed, Effect.void)
    })
    listener = yield* Effect.acquireRelease(
      Effect.sync(() => host.attach(link)),
      (attached) => Effect.sync(() => attached.closed({ reason: "the connection to NATS was lost" }))
    )
    yield* Deferred.await(closed)
  }).pipe(
    Effect.scoped,
    Effect.catchAll(({ error }) => Effect.sync(() => host.dialFailed(address, { reason: String(error) })))
  )
