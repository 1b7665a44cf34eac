/**
 * Virtual time for real nodes. Unlike the `TestClock` it spends no real time on a timer, so links can have a rate, and
 * it gives each machine a clock of its own, which can sleep or have its date set.
 */
import { Clock, Duration, Effect, Scheduler } from "effect"
import { Agenda } from "./simulator/Agenda.js"

/** Runs fibers in microtasks only, so that all of them have settled by the next `setImmediate`. */
const scheduler = Scheduler.make((task) => queueMicrotask(task))
const settled = () => new Promise(setImmediate)

export class VirtualTime {
  private readonly agenda = new Agenda()

  get now() {
    return this.agenda.now
  }

  /** Calls `task` when the time is `at`. */
  at(at: number, task: () => void) {
    this.agenda.timer(at, task)
  }

  async run(duration: number) {
    const end = this.now + duration
    do await settled()
    while (this.agenda.step(end))
    this.agenda.now = end
  }

  /** Runs until `condition` holds, and gives the time that took. Throws after `limit`. */
  async until(condition: () => unknown, limit = 600_000) {
    const start = this.now
    for (await settled(); !condition(); await settled()) {
      if (!this.agenda.step(start + limit)) throw new Error(`Not true within ${limit} ms: ${condition}`)
    }
    return this.now - start
  }

  machine() {
    let slept = 0
    let asleepSince: number | undefined
    let date = Date.UTC(2030, 0, 1)
    let isFrozen = false
    /** What has reached the sockets of a frozen machine. */
    const unread: Array<() => void> = []
    let parked: Array<() => void> = []
    const monotonic = () => (asleepSince ?? this.now) - slept
    const ringAt = (due: number, ring: () => void) =>
      this.agenda.timer(due + slept, () => {
        if (isFrozen || asleepSince !== undefined) parked.push(() => ringAt(due, ring))
        else if (monotonic() < due - 1e-6) ringAt(due, ring)
        else ring()
      })
    const millis = () => Math.floor(date + this.now)
    const nanos = () => BigInt(Math.round(monotonic() * 1e6))
    const clock: Clock.Clock = {
      [Clock.ClockTypeId]: Clock.ClockTypeId,
      unsafeCurrentTimeMillis: millis,
      unsafeCurrentTimeNanos: nanos,
      currentTimeMillis: Effect.sync(millis),
      currentTimeNanos: Effect.sync(nanos),
      sleep: (duration) =>
        Effect.async((resume) => ringAt(monotonic() + Duration.toMillis(duration), () => resume(Effect.void)))
    }
    return {
      /** Runs an effect on this machine. */
      run: <A, E>(effect: Effect.Effect<A, E>) =>
        Effect.runPromise(effect.pipe(Effect.withClock(clock), Effect.withScheduler(scheduler))),
      /** Its timers and its monotonic clock stand still until `wake`. Its date goes on. */
      suspend: () => {
        asleepSince = this.now
      },
      wake: () => {
        slept += this.now - (asleepSince ?? this.now)
        asleepSince = undefined
        for (const resume of parked) resume()
        parked = []
      },
      /** No code runs until `thaw`, as in a stopped process. Both clocks go on, and what arrives waits in the socket. */
      freeze: () => {
        isFrozen = true
      },
      thaw: () => {
        isFrozen = false
        for (const resume of parked.splice(0)) resume()
        // As in Node, overdue timers come before input.
        this.agenda.timer(this.now + 2, () => {
          for (const input of unread.splice(0)) input()
        })
      },
      /** Hands over what a socket has brought, once the machine runs. */
      receive: (input: () => void) => (isFrozen || unread.length > 0 ? void unread.push(input) : input()),
      shiftDate: (by: number) => {
        date += by
      }
    }
  }
}
