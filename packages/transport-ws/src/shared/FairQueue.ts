/**
 * Decides when the frames of many rooms go onto their shared socket, and in which order.
 *
 * Nothing can overtake a frame that has been written to the socket. So the socket has one window for all its rooms, which
 * allows about 100 ms of data to be queued on the line. Further frames wait here, where a quiet room can still pass them.
 *
 * The order is that of fair queueing. Each waiting frame gets a position: that of its room's previous frame, plus its own
 * length. The frame with the lowest position leaves first. A room's frames therefore stay in order, and busy rooms get
 * equal shares of the bytes. A room that has been quiet starts a little before the others' position, and so goes first.
 */

/** The part of core's `link/Window.ts` that is used here. Core does not export the class. */
export interface Window {
  isFull(now: () => number): boolean
  wantsProbe(bytes: number, moreWaiting: boolean): boolean
  sent(bytes: number): void
  probed(length: number, ack: number, now: number): void
  acknowledged(ack: number, clock: number, now: number): void
}

/** How many bytes a quiet room may send ahead of the busy ones. It is enough for a handshake, or for a few short lines. */
const HEAD_START = 1024
/**
 * The most bytes that may wait. Beyond this, frames are written although the window is full. The socket's own buffer then
 * fills, which pauses the rooms.
 */
const MAX_BYTES = 2 * 2 ** 20
/** Bytes added to each waiting frame's length, so that `MAX_BYTES` also limits the number of frames. */
const FRAME_COST = 256
/**
 * A probe is sent at least once in this many bytes. The window takes a probe that follows no other to have met no queue,
 * which is only true if little was sent before it.
 */
const PROBE_EVERY = 1024

interface Waiting {
  readonly frame: Uint8Array
  readonly channel: number
  readonly position: number
}

const now = (): number => performance.now()

export class FairQueue {
  /** Without a window, every frame is written at once. */
  window: Window | undefined
  /** Sorted by position. */
  private readonly waiting: Array<Waiting> = []
  private bytes = 0
  /** The highest position of a frame that has left. */
  private position = HEAD_START
  /** The position of each channel's latest frame. It is emptied whenever nothing waits, so idle rooms cost nothing. */
  private readonly latest = new Map<number, number>()
  /** How many probes have been written. A probe is a frame that asks the other end to say when it arrived. */
  private probes = 0
  /** The bytes written since the last probe. */
  private unprobed = 0

  constructor(
    private readonly write: (frame: Uint8Array, isProbe: boolean) => void,
    /** Called when the last of a channel's waiting frames has been written. */
    private readonly emptied: (channel: number) => void
  ) {}

  /**
   * Sends a frame, and returns whether it has to wait first. It stays in order with the other frames of `channel`, and
   * with those of the channel `also`.
   */
  push(frame: Uint8Array, channel: number, also: number = channel): boolean {
    const { waiting, latest } = this
    if (waiting.length === 0 && !this.window?.isFull(now)) {
      this.send(frame, true)
      return false
    }
    const position =
      Math.max(this.position - HEAD_START, latest.get(channel) ?? 0, latest.get(also) ?? 0) + frame.length
    const entry = { frame, channel, position }
    latest.set(channel, position).set(also, position)
    waiting.splice(waiting.findLastIndex((other) => other.position <= position) + 1, 0, entry)
    this.bytes += frame.length + FRAME_COST
    this.release()
    return waiting.includes(entry)
  }

  /** Call this when a channel has closed. Its waiting frames are still sent. */
  forget(channel: number): void {
    this.latest.delete(channel)
  }

  /** The other end has received this many probes, and the last of them when its clock showed `clock`. */
  acknowledged(probes: number, clock: number): void {
    this.window?.acknowledged(probes, clock, now())
    this.release()
  }

  /** Writes the frames that the window has room for, and then as many more as it takes to leave at most `maxBytes`. */
  release(maxBytes: number = MAX_BYTES): void {
    const { waiting, latest } = this
    for (let next = waiting[0]; next !== undefined; next = waiting[0]) {
      const { frame, channel, position } = next
      const hasRoom = !this.window?.isFull(now)
      if (!hasRoom && this.bytes <= maxBytes) return
      waiting.shift()
      this.bytes -= frame.length + FRAME_COST
      this.position = Math.max(this.position, position)
      // The window remembers each probe until it is answered, so a full one gets no more of them.
      this.send(frame, hasRoom)
      if (latest.get(channel) === position) this.emptied(channel)
    }
    latest.clear()
  }

  private send(frame: Uint8Array, mayProbe: boolean): void {
    const { window } = this
    const { length } = frame
    this.unprobed += length
    const isProbe =
      mayProbe && window?.wantsProbe(length, this.unprobed >= PROBE_EVERY || this.waiting.length > 0) === true
    window?.sent(length)
    if (isProbe) {
      window?.probed(length, ++this.probes, now())
      this.unprobed = 0
    }
    this.write(frame, isProbe)
  }
}
