/**
 * One connection to NATS, kept for as long as its scope lives.
 *
 * The official client reconnects by itself, also to servers that it has learnt of from the cluster. But it does not say
 * why a socket or TLS failed, and it closes for good if an authenticator throws. So during an outage a new client is
 * dialled beside it, less often, and whichever gets in first is used.
 */
import { connect, type NatsConnection, type NodeConnectionOptions } from "@nats-io/transport-node"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { backoff } from "./Backoff.js"
import type { Faults } from "./Faults.js"

/** Runs `use` once NATS is connected, and interrupts it if the connection is lost. */
export type WhileConnected = <E>(use: (client: NatsConnection) => Effect.Effect<void, E>) => Effect.Effect<void, E>

/** Waits a moment for the last goodbyes to leave. */
const close = async (client: NatsConnection): Promise<void> => {
  const patience = new Promise((resolve) => setTimeout(resolve, 1000).unref())
  await Promise.race([client.flush().catch(() => {}), patience])
  await client.close()
}

/**
 * Fails if the first connection does. `claim` gets each error that the server sends, and says whether it concerns a
 * room. Any other is the server's reason for closing the connection.
 */
export const keepConnected = (
  settings: NodeConnectionOptions,
  faults: Faults,
  claim: (error: Error) => boolean
): Effect.Effect<WhileConnected, Error, Scope.Scope> =>
  Effect.gen(function* () {
    const up = yield* Effect.makeLatch(false)
    const down = yield* Effect.makeLatch(false)
    let client: NatsConnection
    let connected = false
    let lostAt = performance.now()
    const pause = (): number => backoff(performance.now() - lostAt)

    const setConnected = (value: boolean): void => {
      connected = value
      if (value) faults.mend()
      else lostAt = performance.now()
      const [closing, opening] = value ? [down, up] : [up, down]
      closing.unsafeClose()
      opening.unsafeOpen()
    }

    const follow = async (followed: NatsConnection): Promise<void> => {
      let reason: string | undefined
      for await (const status of followed.status()) {
        if (followed !== client) continue
        if (status.type === "ldm") faults.raise("lame-duck", "the server is in lame duck mode")
        else if (status.type === "staleConnection") reason ??= "the server does not answer pings"
        else if (status.type === "error" && !claim(status.error)) {
          if (connected) reason = status.error.message
          else faults.raise("connection", status.error.message)
        } else if (status.type === "disconnect") {
          faults.raise("connection", reason ?? "the connection closed")
          reason = undefined
          setConnected(false)
        } else if (status.type === "reconnect") setConnected(true)
      }
    }

    const ownPace = [settings.reconnectTimeWait, settings.reconnectJitter, settings.reconnectJitterTLS]
    const pace = ownPace.some((value) => value !== undefined)
      ? { reconnectTimeWait: 500 }
      : { reconnectDelayHandler: pause }
    const dial = (overrides?: NodeConnectionOptions): Effect.Effect<void, Error> =>
      Effect.tryPromise({
        try: async (signal) => {
          const next = await connect({ ...pace, ...settings, ...overrides })
          if (signal.aborted || connected) return next.close()
          const previous: NatsConnection | undefined = client
          client = next
          void previous?.close()
          void follow(next)
          setConnected(true)
        },
        catch: (cause) => (cause instanceof Error ? cause : new Error(String(cause ?? "the connection closed")))
      })
    yield* Effect.acquireRelease(dial(), () => Effect.promise(() => close(client)))

    const redial = Effect.suspend(() => Effect.sleep(1000 + 2 * pause())).pipe(
      Effect.zipRight(dial({ waitOnFirstConnect: false })),
      Effect.catchAll(({ message }) => Effect.sync(() => connected || faults.raise("connection", message)))
    )
    yield* down
      .whenOpen(Effect.raceFirst(up.await, redial))
      .pipe(Effect.forever, Effect.interruptible, Effect.forkScoped)

    return (use) => up.whenOpen(Effect.suspend(() => Effect.raceFirst(use(client), down.await)))
  })
