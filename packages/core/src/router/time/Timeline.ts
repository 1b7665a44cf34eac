/**
 * The one place in the router that knows about sleep.
 *
 * Everywhere else time is one number, `now`, which counts only the time that the machine was certainly awake. When the
 * date jumps ahead of that clock, the machine may have slept, or somebody may have set the date. Each rule takes the
 * reading under which a mistake costs a Gap event, and never a silent loss or a second delivery:
 *
 * - This node may have started as early as the sleep allows, so it asks for every message since then.
 * - A packet travels with the least age that it can have. Too high an age would make a node take the message for one
 *   from before its start, and skip it.
 * - Beside that age travels the sleep of the nodes that held the packet. If the two together reach back to a time that
 *   a node has forgotten, it cannot tell whether it had the message, and reports a Gap instead of delivering it.
 * - The seen cache and the tracks are forgotten by `now` alone.
 * - The store counts the sleep, unless a link has stayed open through it, which shows that only the date changed.
 */

/** Keeps a made-up age from overflowing as it grows. */
const MAX_AGE = 2 ** 40

/** A point in the past. Only a `Timeline` can tell how long ago it was, since the machine may have slept meanwhile. */
export interface Moment {
  /** The latest that it can have been, on the clock of `now`. */
  readonly at: number
  /** The machine's total sleep up to that point. Any sleep beyond this amount may have come after it. */
  readonly slept: number
}

/** How long ago something was, as envelopes and holdings say it: `age` for certain, and perhaps `slept` on top. */
export interface Age {
  readonly age?: number | undefined
  readonly slept?: number | undefined
}

export const LONG_AGO: Moment = { at: Number.NEGATIVE_INFINITY, slept: 0 }

export class Timeline {
  /** All the time by which the date has jumped ahead since the node started. */
  private slept = 0

  constructor(
    /** When this node started, and from when on it wants messages, which is earlier if it asked for history. */
    private readonly start: { readonly startedAt: number; readonly since: number }
  ) {}

  /** The date has jumped ahead by so many milliseconds. */
  jumped(millis: number): void {
    this.slept += millis
  }

  /** Converts a reading of `now` to the clock that counts sleep. */
  elapsed(now: number): number {
    return now + this.slept
  }

  /** The earliest time, on the clock of `now`, at which the clock that counts sleep can have shown `elapsed`. */
  fromElapsed(elapsed: number): number {
    return elapsed - this.slept
  }

  /** The moment `at`, given that the machine has not slept since. */
  moment(at: number): Moment {
    return { at, slept: this.slept }
  }

  /** The moment that a neighbour means by an age. */
  ago({ age = 0, slept = 0 }: Age, now: number): Moment {
    return { at: now - Math.min(age, MAX_AGE), slept: this.slept - Math.min(slept, MAX_AGE) }
  }

  /** What to tell a neighbour about how long ago the moment was. */
  ageOf({ at, slept }: Moment, now: number): Age & { readonly age: number } {
    return { age: Math.floor(now - at), slept: Math.ceil(this.slept - slept) || undefined }
  }

  /** The earliest that the moment can have been, on the clock of `now`. */
  earliest({ at, slept }: Moment): number {
    return at - (this.slept - slept)
  }

  /** The earliest time from which this node may be owed messages. */
  get since(): number {
    return this.start.since - this.slept
  }

  /** The latest that `since` can be. A node that started after this time certainly started after this node. */
  get latestSince(): number {
    return this.start.since
  }

  /** Messages from before this time are history that the node asked for. No Gap is reported if they are missing. */
  get historyEnd(): number {
    const { since, startedAt } = this.start
    return since < startedAt ? startedAt - this.slept : Number.NEGATIVE_INFINITY
  }
}
