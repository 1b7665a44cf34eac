/** The machine under a simulated node: clocks and timers in virtual time, and stand-ins for cryptography. */
import { Clock, Duration, Effect, Logger, LogLevel, Scheduler } from "effect"
import type { Machine } from "../../src/node/Machine.js"
import type { Agenda } from "./Agenda.js"
import type { Random } from "./Random.js"

/** What all nodes and links of a simulation share. */
export interface World {
  readonly agenda: Agenda
  readonly random: Random
  readonly countBytes: boolean
}

/** The date when a simulation starts. */
export const EPOCH = Date.UTC(2030, 0, 1)

export class SimMachine implements Machine {
  /** Once this is false, nothing runs here any more. */
  isOn = true
  private asleepSince: number | undefined
  /** How long it has slept in all, and by how much its date has been set. */
  private slept = 0
  private shift = 0
  /** The timers that came due while it slept. */
  private parked: Array<() => void> = []
  private woken = false
  private timerAt = Number.POSITIVE_INFINITY

  constructor(
    private readonly world: World,
    private readonly turn: () => void
  ) {}

  readonly monotonic = () => (this.asleepSince ?? this.world.agenda.now) - this.slept
  readonly date = () => Math.floor(EPOCH + this.world.agenda.now + this.shift)
  readonly random = (length: number) => this.world.random.bytes(length)
  readonly verify = () => true
  /** A simulated link knows who is at its other end. */
  readonly introduce = ({ link }) => Effect.sync(() => ({ remote: link.counterpart() }))

  readonly wake = () => {
    if (this.woken) return
    this.woken = true
    this.world.agenda.after(0, () => {
      this.woken = false
      if (this.isOn && this.awake) this.turn()
    })
  }

  readonly wakeAt = (at, time) => {
    const due = this.monotonic() + Math.max(1, at - time.now())
    if (due >= this.timerAt) return
    this.timerAt = due
    this.timer(due, () => {
      if (this.timerAt !== due) return
      this.timerAt = Number.POSITIVE_INFINITY
      this.wake()
    })
  }

  private readonly scheduler = Scheduler.make((task) => this.world.agenda.after(0, () => this.isOn && task()))
  private readonly clock = {
    [Clock.ClockTypeId]: Clock.ClockTypeId,
    unsafeCurrentTimeMillis: this.date,
    unsafeCurrentTimeNanos: () => BigInt(Math.round(this.monotonic() * 1e6)),
    sleep: (duration) =>
      Effect.async((resume) => this.timer(this.monotonic() + Duration.toMillis(duration), () => resume(Effect.void)))
  }

  readonly fork = (effect) => {
    const quiet = Logger.withMinimumLogLevel(Effect.withClock(effect, this.clock), LogLevel.None)
    const fiber = Effect.runFork(quiet, { scheduler: this.scheduler })
    return () => fiber.unsafeInterruptAsFork(fiber.id())
  }

  get awake(): boolean {
    return this.asleepSince === undefined
  }

  suspend(): void {
    this.asleepSince ??= this.world.agenda.now
  }

  resume(): void {
    this.slept += this.world.agenda.now - (this.asleepSince ?? this.world.agenda.now)
    this.asleepSince = undefined
    for (const rearm of this.parked.splice(0)) rearm()
    this.wake()
  }

  shiftDate(millis: number): void {
    this.shift += millis
    this.wake()
  }

  /** Runs a task when the monotonic clock shows `due`. */
  private timer(due: number, task: () => void): void {
    const { slept } = this
    this.world.agenda.timer(due + slept, () => {
      if (!this.awake) this.parked.push(() => this.timer(due, task))
      else if (this.slept > slept) this.timer(due, task)
      else if (this.isOn) task()
    })
  }
}
