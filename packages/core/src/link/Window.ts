/**
 * How much a sender keeps in flight on one link.
 *
 * What has been handed to a socket can be neither overtaken nor replaced, and a kernel takes megabytes without a word.
 * So the window is the link's rate times its round trip, plus `QUEUE`: enough to keep the link busy, and no more.
 *
 * Nobody tells us the rate, so some frames are probes, which ask for an acknowledgement with the receiver's clock. The
 * two clocks are not compared. Their difference is the one-way delay plus a constant, and what it has gained since the
 * link was last empty is the time that the probe spent in a queue. A queue in the other direction, which delays the
 * acknowledgement, therefore does not shrink this window.
 */
import { Fifo } from "../base/Fifo.js"

/** Milliseconds of data that may stand at the link's bottleneck. */
const QUEUE = 100
/** A batch is what the link carries in so many milliseconds, so that no lane waits long for its turn. */
const BATCH_TIME = QUEUE / 4
/** Framing and encryption take a tenth of such a batch. */
const MIN_BATCH = 400
const MIN_SIZE = 2 * MIN_BATCH
const FIRST_SIZE = 16 * 1024
/** Per round trip. A traffic shaper lets a burst pass at full speed, so one fast sample proves little. */
const MAX_GROWTH = 4
/** Routes change and clocks drift, so a link that has not been empty for this long is left to run empty once. */
const REMEASURE = 30_000

interface Probe {
  /** The acknowledgement that covers it. */
  readonly ack: number
  readonly sentAt: number
  readonly length: number
  /** Its own `length` and that of the frames since the probe before it. */
  readonly bytes: number
  readonly inFlight: number
  /** No other probe was in flight. */
  readonly alone: boolean
}

export class Window {
  private size = FIRST_SIZE
  private inFlight = 0
  /** Bytes sent since the last probe. */
  private unprobed = 0
  private readonly probes = new Fifo<Probe>()
  /** The round trip without the queue in this direction. */
  private roundTrip = 0
  /** The difference of the clocks for a probe that met no queue, and the time and the size when it was measured. */
  private empty = { delay: 0, at: 0, size: 0 }
  /** When the last probe arrived, on the receiver's clock. */
  private arrivedAt = 0
  /** Fading sums over probes that arrived back to back. Their ratio is the link's rate. */
  private readonly busy = { bytes: 0, time: 0 }

  constructor(private readonly maxSize: number) {}

  /** About how many bytes the next frame should hold. */
  get batchBytes(): number {
    // A busy receiver makes a round trip long too, and small frames would only make it busier.
    const rate = Math.max(this.size / (this.roundTrip + QUEUE), this.busyRate)
    return Math.max(MIN_BATCH, Math.floor(Math.min(this.size / 4, rate * BATCH_TIME)))
  }

  isFull(now: () => number): boolean {
    if (this.probes.length === 0) return false
    // On a link that has slowed, the last measure of an empty link included the time to send too large a frame.
    return this.inFlight >= this.size || now() >= this.empty.at + REMEASURE || this.size < this.empty.size / 2
  }

  /** Whether a frame of about so many bytes should be a probe. A link that is far from busy needs few. */
  wantsProbe(bytes: number, moreWaiting: boolean): boolean {
    return moreWaiting || this.unprobed + bytes >= this.size / 2 || this.inFlight + bytes >= this.size
  }

  sent(bytes: number): void {
    this.inFlight += bytes
    this.unprobed += bytes
  }

  /** All that was sent has been acknowledged. */
  emptied(): void {
    this.inFlight = this.unprobed = 0
  }

  /** The frame just sent was a probe, which the acknowledgement `ack` will cover. */
  probed(length: number, ack: number, now: number): void {
    const alone = this.probes.length === 0
    this.probes.push({ ack, sentAt: now, length, bytes: this.unprobed, inFlight: this.inFlight, alone })
    this.unprobed = 0
    if (alone) this.empty = { delay: this.empty.delay, at: now, size: this.size }
  }

  /** The receiver had taken all up to `ack` when its clock showed `clock`. */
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
    // The clock counts whole milliseconds.
    if (!alone && spacing <= queued + 2) {
      const fade = Math.exp(-spacing / QUEUE)
      busy.bytes = busy.bytes * fade + bytes
      busy.time = busy.time * fade + spacing
    }
    // The frames ahead of a lone probe may have arrived long ago, and so say nothing of the rate.
    const rate = alone ? length / took : Math.max(inFlight / took, this.busyRate)
    const fitting = rate * (alone ? QUEUE : this.roundTrip + QUEUE)
    const [least, most] =
      queued > QUEUE ? [size / 2, size] : [size, Math.max(size, MAX_GROWTH * (alone ? 2 * length : inFlight))]
    this.size = Math.min(this.maxSize, Math.max(MIN_SIZE, least, Math.min(most, fitting)))
  }
}
