/**
 * Lets a call of the app's login function outlive the attempt to connect that made it. On a slow line the function may
 * take longer than a handshake may. If every attempt made a call of its own, no answer would ever come in time.
 */
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import type { Running, TakingTurns } from "../node/Node.js"

/**
 * The longest wait for one call, as a multiple of `handshakeTimeout`: a minute by default. An answer that no attempt
 * has used is kept for as long.
 */
const MAX_PATIENCE = 6

interface Call {
  readonly fiber: Fiber.RuntimeFiber<Exit.Exit<unknown, unknown>>
  /** From this time on, an attempt makes a new call instead of using this one. */
  usableUntil: number
}

const cancel = ({ fiber }: Call): void => fiber.unsafeInterruptAsFork(fiber.id())

export class LoginCalls {
  /**
   * The calls whose attempt ended before they answered. An attempt makes a new call only if this list is empty, so it
   * never holds more calls than the node has had attempts at once.
   */
  private readonly late: Array<Call> = []
  /**
   * How long a new call may take, as a multiple of `handshakeTimeout`. It starts low, so that a lost request is soon
   * repeated, and grows with each call that is given up, so that a slow function gets to answer in the end.
   */
  private patience = 2

  constructor(
    private readonly node: Running & TakingTurns,
    private readonly ask: Effect.Effect<unknown, unknown>
  ) {
    node.takeTurns({ turn: () => Number.POSITIVE_INFINITY, end: () => this.late.splice(0).forEach(cancel) })
  }

  /** Waits for an answer. Each answer goes to only one attempt, because a login may be good for a single use. */
  get answer(): Effect.Effect<unknown, unknown> {
    return Effect.acquireUseRelease(
      Effect.suspend(() => this.take()),
      ({ fiber }) => Fiber.join(fiber),
      (call, { _tag }) =>
        Effect.sync(() => _tag === "Success" || (this.node.stopped ? cancel(call) : this.late.push(call)))
    ).pipe(Effect.flatten)
  }

  private take(): Effect.Effect<Call> {
    const { time, settings } = this.node
    const after = (timeouts: number): number => time.now() + timeouts * settings.handshakeTimeout
    for (let call = this.late.pop(); call !== undefined; call = this.late.pop()) {
      if (time.now() < call.usableUntil) return Effect.succeed(call)
      cancel(call)
      this.patience = Math.min(MAX_PATIENCE, this.patience + 2)
    }
    return Effect.map(Effect.forkDaemon(Effect.interruptible(Effect.exit(this.ask))), (fiber) => {
      const call = { fiber, usableUntil: after(this.patience) }
      fiber.addObserver(() => {
        call.usableUntil = after(MAX_PATIENCE)
      })
      return call
    })
  }
}
