/**
 * The one place in the router that knows that the machine can sleep.
 *
 * Everywhere else, time is one number, `now`, which counts only the time that the machine was certainly awake. When the
 * wall clock jumps ahead of `now`, either the machine slept or somebody set the clock. Each rule below makes the safe
 * assumption: if it is wrong, the app gets a `Gap` event, which reports missed messages. A wrong assumption never
 * causes a silent loss or a second delivery.
 *
 * - When this node works out how long ago it started, it counts every jump as sleep. It asks for every message that was
 *   published since that estimated start.
 * - A packet is sent with the lowest age that it can have. With too high an age, a receiver could think that the
 *   message was published before the receiver started, and skip it.
 * - A packet also carries how long the nodes that held it may have slept. If its age plus that sleep reaches further
 *   back than the receiver remembers, the receiver cannot rule out a duplicate, and reports a `Gap` instead of
 *   delivering.
 * - What a node remembers about which messages have arrived expires by `now` alone, so sleep does not age it.
 * - A jump does count towards the expiry of stored packets, unless a link stayed open throughout the jump. An open link
 *   shows that the machine did not sleep, and that somebody only set the clock.
 */

/**
 * An upper limit, in milliseconds, on the packet ages that a neighbour reports. It stops a false age from overflowing
 * in later calculations.
 */
const MAX_AGE = 2 ** 40

/** A point in the past. Only a `Timeline` can tell how long ago it was, since the machine may have slept meanwhile. */
export interface Moment {
  /**
   * When this moment was, on the monotonic clock, which stops during sleep. The true time may be earlier, but not
   * later.
   */
  readonly at: number
  /**
   * For how many milliseconds the machine had slept in all before this moment. If the machine has slept more since, the
   * moment may be longer ago than `at` suggests, by up to the length of that further sleep.
   */
  readonly slept: number
}

/**
 * How long ago something happened, in the form that is sent to neighbours. At least `age` milliseconds have passed, and
 * up to `slept` more if machines were asleep meanwhile.
 */
export interface Age {
  readonly age?: number | undefined
  readonly slept?: number | undefined
}

export const LONG_AGO: Moment = { at: Number.NEGATIVE_INFINITY, slept: 0 }

export class Timeline {
  /** The total milliseconds by which the wall clock has jumped ahead since the node started, perhaps through sleep. */
  private slept = 0

  constructor(
    /**
     * `startedAt` is when this node started. The node wants the messages that were published at or after `since`.
     * `since` is earlier than `startedAt` if the app asked for history.
     */
    private readonly start: { readonly startedAt: number; readonly since: number }
  ) {}

  /** Call this when the wall clock has jumped ahead of the monotonic clock by `millis`. */
  jumped(millis: number): void {
    this.slept += millis
  }

  /** Converts a time on the monotonic clock, which stops while the machine sleeps, to a time that includes sleep. */
  elapsed(now: number): number {
    return now + this.slept
  }

  /**
   * Converts a time that includes the machine's sleep back to the monotonic clock, which stops during sleep. It is not
   * known when the sleep happened, so the result is the earliest possible time.
   */
  fromElapsed(elapsed: number): number {
    return elapsed - this.slept
  }

  /** Makes a `Moment` for the monotonic time `at`, assuming that the machine has not slept since then. */
  moment(at: number): Moment {
    return { at, slept: this.slept }
  }

  /** Converts an age that a neighbour reported into a point in time on this node's clock. */
  ago({ age = 0, slept = 0 }: Age, now: number): Moment {
    return { at: now - Math.min(age, MAX_AGE), slept: this.slept - Math.min(slept, MAX_AGE) }
  }

  /** Converts a past moment into an age, in milliseconds, that can be sent to a neighbour. */
  ageOf({ at, slept }: Moment, now: number): Age & { readonly age: number } {
    return { age: Math.floor(now - at), slept: Math.ceil(this.slept - slept) || undefined }
  }

  /**
   * The earliest monotonic time at which the moment can have been, allowing for any sleep of the machine since then.
   */
  earliest({ at, slept }: Moment): number {
    return at - (this.slept - slept)
  }

  /**
   * This node wants the messages that were published at or after this time. This is the earliest estimate of that time:
   * it assumes that the machine was asleep whenever the wall clock jumped ahead.
   */
  get since(): number {
    return this.start.since - this.slept
  }

  /**
   * This node wants the messages that were published at or after this time. Unlike `since`, this is the latest estimate
   * of that time: it assumes that the machine never slept. So if a neighbour's `since` is later than this value, the
   * neighbour is certain to want no message that is too old for this node.
   */
  get latestSince(): number {
    return this.start.since
  }

  /**
   * If the app asked for history (messages from before this node started), the time at which the node started.
   * Otherwise minus infinity. A missing message that was published before this time is not reported as lost (`Gap`).
   */
  get historyEnd(): number {
    const { since, startedAt } = this.start
    return since < startedAt ? startedAt - this.slept : Number.NEGATIVE_INFINITY
  }
}
