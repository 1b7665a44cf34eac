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
  /** How many bytes in total the receiver will have acknowledged once it has read this frame. */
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
  /**
   * The latest round trip in milliseconds, less the time that the measured frame spent in queues on its way to the
   * receiver.
   */
  private roundTrip = 0
  /**
   * Measurements from the last time that the link had no queue: the one-way `delay`, the time `at` which it was
   * measured, and the `size` of the send window then. The delay includes the offset between the two ends' clocks.
   */
  private empty = { delay: 0, at: 0, size: 0 }
  /**
   * When the most recently acknowledged probe reached the receiver, on the receiver's clock. A probe is a frame that is
   * timed to measure the link.
   */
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
    // The batch size is proportional to the link's rate. We have two estimates of that rate: the window's size divided
    // by the round trip plus `QUEUE`, and `busyRate`, which is measured while the link is busy. Take the higher one,
    // because a long round trip may only mean that the receiver is busy. Small frames would then make the receiver
    // busier still.
    const rate = Math.max(this.size / (this.roundTrip + QUEUE), this.busyRate)
    return Math.max(this.minBatch, Math.floor(Math.min(this.size / 4, rate * BATCH_TIME)))
  }

  isFull(now: () => number): boolean {
    if (this.probes.length === 0) return false
    // The first condition is the window's ordinary limit. The other two pause sending until nothing is in flight, so
    // that the link's delay can be measured again without a queue. That is needed if the last measurement is old, or if
    // the window has halved since that measurement. A halved window means that the link has slowed. The last
    // measurement is then too high, because it timed a frame that was sized for a faster link and took long to send.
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
    // `spacing` is the time between the arrivals of the previous probe (a timed frame) and this one. If this probe
    // spent at least that long in a queue, the link was busy throughout, so `bytes / spacing` is a sample of the link's
    // rate. The 2 ms margin allows for times being rounded to whole milliseconds.
    if (!alone && spacing <= queued + 2) {
      const fade = Math.exp(-spacing / QUEUE)
      busy.bytes = busy.bytes * fade + bytes
      busy.time = busy.time * fade + spacing
    }
    // `alone` means that no other probe (a timed frame) was in flight when this one was sent. In that case, estimate
    // the link's rate from this probe's length only. The untimed frames sent before it still count in `inFlight`, but
    // may have arrived long ago, so they say nothing about the rate.
    const rate = alone ? length / took : Math.max(inFlight / took, this.busyRate)
    const fitting = rate * (alone ? QUEUE : this.roundTrip + QUEUE)
    const [least, most] =
      queued > QUEUE ? [size / 2, size] : [size, Math.max(size, MAX_GROWTH * (alone ? 2 * length : inFlight))]
    this.size = Math.min(this.maxSize, Math.max(2 * this.minBatch, least, Math.min(most, fitting)))
  }
}
