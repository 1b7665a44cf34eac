/** The nodes that share one connection, by room, so that what concerns a room reaches them. */
import { PermissionViolationError } from "@nats-io/transport-node"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

/** One node's place in a room. */
export interface Seat {
  readonly inbox: string
  readonly hear: (frame: Uint8Array) => void
  /** Told that NATS did not take a message for the room. */
  readonly refused: (reason: string) => void
}

/** A room is named by its `base`: the subject that its own subjects extend by one token. */
export class Rooms {
  /** How often NATS has said that the connection has too many subscriptions. It does not say which one it refused. */
  overflows = 0
  private readonly seats = new Map<string, Set<Seat>>()

  /** `echoes` says whether NATS sends a connection its own messages. */
  constructor(private readonly echoes: boolean) {}

  join(base: string, seat: Seat): Effect.Effect<unknown, never, Scope.Scope> {
    return Effect.acquireRelease(
      Effect.sync(() => this.seats.set(base, (this.seats.get(base) ?? new Set<Seat>()).add(seat))),
      () =>
        Effect.sync(() => {
          const seats = this.seats.get(base)
          if (seats?.delete(seat) && seats.size === 0) this.seats.delete(base)
        })
    )
  }

  /** Gives a frame to the room's other nodes on this connection, if NATS does not. */
  echo(base: string, from: Seat, to: string, frame: Uint8Array): void {
    if (this.echoes) return
    for (const seat of this.seats.get(base) ?? []) {
      if (seat === from || (to !== "all" && to !== seat.inbox)) continue
      const copy = new Uint8Array(frame)
      // A node may answer at once, and the sender is still in the middle of its turn.
      queueMicrotask(() => seat.hear(copy))
    }
  }

  /** Takes an error from the server, and says whether it concerns a room rather than the connection. */
  claim(error: Error): boolean {
    if (error instanceof PermissionViolationError) {
      // The client itself tells a refused subscription.
      const seats = error.operation === "publish" ? this.seats.get(error.subject.replace(/\.[^.]*$/, "")) : undefined
      for (const seat of seats ?? []) seat.refused(error.message)
      return true
    }
    if (!/maximum subscriptions/i.test(error.message)) return false
    this.overflows++
    return true
  }
}
