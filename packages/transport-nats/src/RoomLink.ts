/** One node's bus link on the subjects of its room, attached again whenever it ends or NATS refuses it. */
import { setImmediate } from "node:timers/promises"
import { busLink, type LinkHost, type LinkListener } from "@floodmesh/core"
import type { NatsConnection } from "@nats-io/transport-node"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import { backoff } from "./Backoff.js"
import type { WhileConnected } from "./Connection.js"
import type { FaultKind, Faults } from "./Faults.js"
import { Joiner, split } from "./Fragments.js"
import type { Rooms, Seat } from "./Rooms.js"

/** The client buffers whatever is published, so the link is full once the server has yet to confirm this much. */
const FULL_BYTES = 2 ** 20

/** The pause before a link that NATS did not refuse is attached again. */
const REOPEN = 250

/** NATS never says that it took a message. A link greets the room at once, so one that lasts this long is accepted. */
const PROBATION = 1000

/** What the links of one transport share. */
export interface Broker {
  readonly address: string
  readonly prefix: string
  /** The limit on a message that the app has set, for servers beyond the one that is dialled. */
  readonly maxPayload: number
  readonly rooms: Rooms
  readonly whileConnected: WhileConnected
}

interface Refusal {
  readonly kind: FaultKind
  readonly reason: string
}

/** Waits until the server's errors about all that was sent have been handled. Never ends if the connection is lost. */
const answered = (client: NatsConnection): Effect.Effect<void> =>
  // The client reports errors through an async iterator, which may lag behind the flush by some microtasks.
  Effect.tryPromise(() => client.flush().then(() => setImmediate())).pipe(Effect.orElse(() => Effect.never))

/** Runs one link until the node closes it or NATS refuses it. Interrupting it reports the connection as lost. */
const carry = (
  client: NatsConnection,
  { address, prefix, maxPayload: ownLimit, rooms }: Broker,
  host: LinkHost,
  accepted: () => void
): Effect.Effect<void, Refusal> =>
  Effect.gen(function* () {
    // In base64url a name has no dot, wildcard or space, so it stays one token.
    const base = `${prefix}.${Buffer.from(host.room).toString("base64url")}`
    const ended = yield* Deferred.make<void, Refusal>()
    let listener: LinkListener | undefined
    const refuse = (kind: FaultKind, reason: string): void => {
      Deferred.unsafeDone(ended, Effect.fail({ kind, reason }))
      listener?.closed({ reason: `NATS refused the link: ${reason}` })
    }
    const seat: Seat = {
      inbox: host.inbox,
      hear: (frame) => listener?.frame(frame),
      refused: (reason) => refuse("publish", reason)
    }
    const joiner = new Joiner(host.maxFrameBytes, (what) => listener?.malformed(what))
    const { overflows } = rooms
    for (const name of ["all", host.inbox]) {
      const subscribe = Effect.try({
        try: () =>
          client.subscribe(`${base}.${name}`, {
            callback: (error, message) => {
              if (error) return refuse("subscribe", error.message)
              const frame = joiner.add(message.data)
              if (frame !== undefined) seat.hear(frame)
            }
          }),
        catch: (error): Refusal => ({ kind: "subscribe", reason: String(error) })
      })
      yield* Effect.acquireRelease(subscribe, (subscription) => Effect.sync(() => subscription.unsubscribe()))
    }
    yield* answered(client)
    // The refused subscription may be another room's. Both then try again, at different times.
    if (rooms.overflows !== overflows) refuse("subscribe", "maximum subscriptions exceeded")
    if (yield* Deferred.isDone(ended)) return yield* ended

    let unconfirmed = 0
    const drained = (): void => {
      unconfirmed = 0
      listener?.drained()
    }
    const link = busLink({
      address,
      send: (frame, to = "all") => {
        const wasFull = unconfirmed >= FULL_BYTES
        const maxPayload = Math.min(ownLimit, client.info?.max_payload ?? FULL_BYTES)
        try {
          for (const message of split(host.inbox, frame, maxPayload)) client.publish(`${base}.${to}`, message)
        } catch (error) {
          if (!client.isClosed()) refuse("publish", `${error} (max_payload is ${maxPayload})`)
          return false
        }
        rooms.echo(base, seat, to, frame)
        unconfirmed += frame.length
        // A flush fails only with the connection, which ends this link.
        if (!wasFull && unconfirmed >= FULL_BYTES) client.flush().then(drained, () => {})
        return unconfirmed < FULL_BYTES
      },
      close: () => Deferred.unsafeDone(ended, Effect.void)
    })
    yield* rooms.join(base, seat)
    listener = yield* Effect.acquireRelease(
      Effect.sync(() => host.attach(link)),
      (attached) => Effect.sync(() => attached.closed({ reason: "the connection to NATS was lost" }))
    )
    const probation = Effect.all([Effect.sleep(PROBATION), answered(client), Effect.sync(accepted), Effect.never])
    yield* Effect.raceFirst(ended, probation)
  }).pipe(Effect.scoped)

/** Keeps `host` linked to its room until it is interrupted. */
export const keepLinked = (broker: Broker, host: LinkHost, faults: Faults): Effect.Effect<never> => {
  let refusedAt: number | undefined
  const accepted = (): void => {
    refusedAt = undefined
    faults.mend()
  }
  const refused = ({ kind, reason }: Refusal): number => {
    faults.raise(kind, reason)
    host.dialFailed(broker.address, { reason })
    refusedAt ??= performance.now()
    return backoff(performance.now() - refusedAt)
  }
  return broker
    .whileConnected((client) => carry(client, broker, host, accepted))
    .pipe(Effect.match({ onSuccess: () => REOPEN, onFailure: refused }), Effect.flatMap(Effect.sleep), Effect.forever)
}
