/**
 * How much a sender keeps in flight on one link, or on a socket that many links share.
 *
 * Data that has been written to a socket cannot be overtaken by more urgent data or replaced by newer data, and the
 * kernel silently buffers megabytes. So the bytes in flight are limited to a window: what the link carries in one round
 * trip plus `QUEUE` milliseconds. That is enough to keep the link busy, and no more.
 *
 * The link's rate has to be measured. Some frames are probes: they ask for an acknowledgement that gives the time of
 * arrival on the receiver's clock. The two clocks need not agree. Arrival time minus sending time is the one-way delay
 * plus a constant offset, so any rise in that difference since the link was last idle is time that the probe spent in a
 * queue. A queue in the other direction delays only the acknowledgement, and therefore does not shrink this window.
 */
import { Fifo } from "../base/Fifo.js"

/** How many milliseconds' worth of data may be queued at the link's bottleneck. */
const QUEUE = 100
/**
 * A batch holds as much data as the link can carry in this many milliseconds. The time is short so that other traffic
 * never waits long behind a batch.
 */
const BATCH_TIME = QUEUE / 4
/** The smallest batch, in bytes. At this size, framing and encryption already take a tenth of the bytes sent. */
const MIN_BATCH = 400
const FIRST_SIZE = 16 * 1024
/**
 * The largest factor by which the window grows in a round trip. A traffic shaper lets a burst pass at full speed, so
 * one fast sample proves little.
 */
const MAX_GROWTH = 4
/**
 * After this many milliseconds the sender lets the link drain, to measure its delay without a queue again. Routes
 * change and clocks drift, so an old measure goes wrong.
 */
const REMEASURE = 30_000

interface Probe {
  /** The total of bytes that the receiver will have acknowledged once it has read this frame. */
  readonly ack: number
  readonly sentAt: number
  readonly length: number
  /** The bytes sent since the previous frame that asked for a timed acknowledgement, including this frame's bytes. */
  readonly bytes: number
  readonly inFlight: number
  /**
   * When this frame was sent, no earlier frame was waiting for a timed acknowledgement. This frame is therefore assumed
   * to have met no queue.
   */
  readonly alone: boolean
}

export class Window {
  private inFlight = 0
  /** Bytes sent since the last frame that asked for a timed acknowledgement (a probe). */
  private unprobed = 0
  private readonly probes = new Fifo<Probe>()
  /** The latest round trip in milliseconds, less the time that our frame spent queued on its way out. */
  private roundTrip = 0
  /**
   * Measurements from the last time that the link had no queue: the one-way `delay`, the time `at` which it was
   * measured, and the `size` of the send window then. The delay includes the offset between the two ends' clocks.
   */
  private empty = { delay: 0, at: 0, size: 0 }
  /** When the most recently timed frame reached the receiver, on the receiver's clock. */
  private arrivedAt = 0
  /**
   * Bytes delivered and milliseconds taken while the link was busy, with older samples counting less. Their ratio is
   * the link's rate.
   */
  private readonly busy = { bytes: 0, time: 0 }

  constructor(
    private readonly maxSize: number,
    private size: number = FIRST_SIZE,
    /** The smallest batch, in bytes. The window never shrinks below twice this size. */
    private readonly minBatch: number = MIN_BATCH
  ) {}

  /** About how many bytes the next frame should hold. */
  get batchBytes(): number {
    // The batch size follows the link's rate, of which we take the higher of two estimates. One is derived from the
    // round trip, and `busyRate` is measured. A long round trip may only mean that the receiver is busy, and small
    // frames would make the receiver busier.
    const rate = Math.max(this.size / (this.roundTrip + QUEUE), this.busyRate)
    return Math.max(this.minBatch, Math.floor(Math.min(this.size / 4, rate * BATCH_TIME)))
  }

  isFull(now: () => number): boolean {
    if (this.probes.length === 0) return false
    // The last two conditions pause sending until nothing is in flight, so that the link's delay can be measured again
    // without a queue. A new measurement is needed if the previous one is old, or if the window has halved since then.
    // A halved window means that the link has slowed. The previous measurement then includes the time taken to send a
    // frame that is too large for the slower link.
    return this.inFlight >= this.size || now() >= this.empty.at + REMEASURE || this.size < this.empty.size / 2
  }

  /**
   * Whether the next frame, of about `bytes` bytes, should be a probe. A probe asks the receiver to acknowledge it with
   * its time of arrival. A link that is mostly idle needs few probes.
   */
  wantsProbe(bytes: number, moreWaiting: boolean): boolean {
    return moreWaiting || this.unprobed + bytes >= this.size / 2 || this.inFlight + bytes >= this.size
  }

  sent(bytes: number): void {
    this.inFlight += bytes
    this.unprobed += bytes
  }

  /** Call this when the receiver has acknowledged everything that was sent. */
  emptied(): void {
    this.inFlight = this.unprobed = 0
  }

  /**
   * Notes that the frame just sent is a probe, which asks the receiver to acknowledge it with its time of arrival. The
   * probe counts as acknowledged once the receiver has acknowledged a total of at least `ack` bytes.
   */
  probed(length: number, ack: number, now: number): void {
    const alone = this.probes.length === 0
    this.probes.push({ ack, sentAt: now, length, bytes: this.unprobed, inFlight: this.inFlight, alone })
    this.unprobed = 0
    if (alone) this.empty = { delay: this.empty.delay, at: now, size: this.size }
  }

  /**
   * Resizes the window when an acknowledgement arrives. `ack` is the total of bytes that the receiver has read, and
   * `clock` is the time, on the receiver's own clock, at which it had read them.
   */
  acknowledged(ack: number, clock: number, now: number): void {
    for (let probe = this.probes.peek(); probe !== undefined && probe.ack <= ack; probe = this.probes.peek()) {
      this.probes.shift()
      this.inFlight -= probe.bytes
      this.learn(probe, clock, now)
    }
  }

  private get busyRate(): number {
    return this.busy.bytes / Math.max(1, this.busy.time)
  }

  private learn({ sentAt, length, bytes, inFlight, alone }: Probe, clock: number, now: number): void {
    const { empty, busy, size } = this
    const took = Math.max(1, now - sentAt)
    const spacing = Math.max(0, clock - this.arrivedAt)
    this.arrivedAt = clock
    empty.delay = alone ? clock - sentAt : Math.min(empty.delay, clock - sentAt)
    const queued = Math.min(took, clock - sentAt - empty.delay)
    this.roundTrip = took - queued
    // If this probe queued for at least the time between the previous probe's arrival and its own, the link was busy
    // all that time, so the sample shows the link's rate. The 2 ms margin is for times rounded to whole milliseconds.
    if (!alone && spacing <= queued + 2) {
      const fade = Math.exp(-spacing / QUEUE)
      busy.bytes = busy.bytes * fade + bytes
      busy.time = busy.time * fade + spacing
    }
    // If no earlier probe was in flight when this probe was sent, estimate the link's rate from this probe's length
    // only. Ordinary frames that were sent before it may have arrived long ago, and so say nothing about the rate.
    const rate = alone ? length / took : Math.max(inFlight / took, this.busyRate)
    const fitting = rate * (alone ? QUEUE : this.roundTrip + QUEUE)
    const [least, most] =
      queued > QUEUE ? [size / 2, size] : [size, Math.max(size, MAX_GROWTH * (alone ? 2 * length : inFlight))]
    this.size = Math.min(this.maxSize, Math.max(2 * this.minBatch, least, Math.min(most, fitting)))
  }
}
