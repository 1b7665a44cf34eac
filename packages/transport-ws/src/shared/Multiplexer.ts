/**
 * Carries the links of many rooms on one socket. Both ends use it.
 *
 * Each frame begins with the number of its channel, in four bytes with the highest first. The rest of the frame belongs to
 * that room's own link, which has its own handshake, encryption and flow control. Channel 0 carries the notices below, as
 * JSON. The client numbers its channels from 1, and never uses a number twice on a socket.
 *
 * The socket has one keep-alive for all its rooms, so an idle room sends nothing. If both ends say `paced`, it also has
 * one window for them all, and their frames take turns in a `FairQueue`.
 */
import type { Link, LinkEnd, LinkListener } from "@floodmesh/core"
import { Channel, type ChannelHost } from "./Channel.js"
import { FairQueue, type Window } from "./FairQueue.js"

/** The last segment of the path at which a relay shares a socket. It is not a room's name, so an older relay refuses it. */
export const SHARED_PATH = "~rooms"

/** Every link on a shared socket sends large packets in slices, so no frame comes near this. */
export const MAX_SHARED_FRAME = 256 * 1024

const HEADER = 4
/** On a paced socket, this is added to the channel's number in a frame that asks for an `ack`. Such a frame is a probe. */
const PROBE = 2 ** 31
const MAX_NOTICE = 2048
/**
 * A room is paused while a frame of more than this many bytes waits for its turn. Otherwise the room's acknowledgements
 * would queue behind several turns' worth of its own data. Smaller frames do not pause it, or a room that has much to
 * acknowledge would never get to send anything else.
 */
const SMALL_FRAME = 256
/** The keep-alive counts ticks and reads no clock, so a process that was frozen does not take the other end for dead. */
const TICKS = { speak: 2, ask: 3, doubt: 4, dead: 6 }

export interface Notice {
  /** The relay's first frame: the most rooms of one socket, and the milliseconds of silence after which it is dead. */
  readonly maxRooms?: number
  readonly linkTimeout?: number
  /** In each end's first frame: the sender answers probes. */
  readonly paced?: boolean
  /** The answer to a probe: how many have arrived so far, and the sender's clock in milliseconds. */
  readonly ack?: number
  readonly clock?: number
  /** From the client: it opens this channel, for that room. */
  readonly open?: number
  readonly room?: string
  /** The sender has closed this channel. A relay that refuses it says why. */
  readonly close?: number
  readonly reason?: string
  readonly permanent?: boolean
  /** Asks for any frame in reply. A notice with no field is such a reply. */
  readonly ping?: boolean
}

export interface MultiplexerHost {
  /** Gets each notice but those about closing, probes and the keep-alive. */
  readonly notice: (notice: Notice) => void
  /** The other end has sent a frame that is not of this protocol. */
  readonly garbled: () => void
  /** Called once, after the socket has been closed and its channels have been told. */
  readonly ended: (end: LinkEnd) => void
}

/** A node's half of a link. Core's own has one more method, which is not public: see `link/NativeSession.ts`. */
type NodeListener = LinkListener & { readonly shareWindow?: (window: Window | undefined) => Window }

const noticeIn = (body: Uint8Array): Notice | undefined => {
  try {
    return body.length > MAX_NOTICE ? undefined : Object(JSON.parse(new TextDecoder().decode(body)))
  } catch {
    return undefined
  }
}

const frameOf = (number: number, body: Uint8Array): Uint8Array => {
  const frame = new Uint8Array(HEADER + body.length)
  new DataView(frame.buffer).setUint32(0, number)
  frame.set(body, HEADER)
  return frame
}

export class Multiplexer implements LinkListener {
  end: LinkEnd | undefined
  /** The socket takes no more for now. */
  isFull = false
  private readonly channels = new Map<number, Channel>()
  private readonly queue = new FairQueue(
    (frame, isProbe) => this.write(frame, isProbe),
    (number) => this.isFull || this.channels.get(number)?.drained()
  )
  private readonly channelHost: ChannelHost = {
    send: (number, body) => this.send(number, body),
    taken: (listener: NodeListener) => {
      if (this.isPaced) this.queue.window = listener.shareWindow?.(this.queue.window) ?? this.queue.window
    },
    release: (number) => {
      if (this.channels.delete(number)) this.say({ close: number })
    }
  }
  /** The other end has said `paced`. */
  private isPaced = false
  /** How many probes have arrived, and how many of them have been answered. */
  private probes = 0
  private answered = 0
  private readonly began = performance.now()
  private timer: ReturnType<typeof setInterval> | undefined
  private linkTimeout = Number.POSITIVE_INFINITY
  /** How many ticks have passed since a frame came, and since one left. */
  private unheard = 0
  private unspoken = 0
  /** The date of the last tick. Unlike the timer, the date goes on while the machine sleeps. */
  private tickedAt = Date.now()

  constructor(
    private readonly socket: Link,
    private readonly host: MultiplexerHost
  ) {}

  get size(): number {
    return this.channels.size
  }

  has(number: number): boolean {
    return this.channels.has(number)
  }

  /** Starts the keep-alive. */
  watch(linkTimeout: number): void {
    this.linkTimeout = linkTimeout
    clearInterval(this.timer)
    if (this.end === undefined) this.timer = setInterval(() => this.tick(), linkTimeout / TICKS.dead)
  }

  say(notice: Notice): void {
    if (this.end !== undefined) return
    const frame = frameOf(0, new TextEncoder().encode(JSON.stringify(notice)))
    const channel = notice.open ?? notice.close
    // A notice about a channel stays in order with that channel's frames. It also stays in order with other such notices,
    // so that a relay frees the place of a room that was left before it counts the next. Other notices do not wait.
    if (channel === undefined) this.write(frame, false)
    else this.queue.push(frame, channel, 0)
    if (notice.close !== undefined) this.queue.forget(notice.close)
  }

  add(number: number): Channel {
    const channel = new Channel(number, this.channelHost, this.end)
    if (this.end === undefined) this.channels.set(number, channel)
    return channel
  }

  close(end: LinkEnd): void {
    if (this.end !== undefined) return
    // What ends the socket is not the last word on any of its rooms.
    this.end = { reason: end.reason }
    clearInterval(this.timer)
    for (const number of this.channels.keys()) this.drop(number, this.end)
    this.queue.release(0)
    this.socket.close(end)
    this.host.ended(end)
  }

  readonly frame = (frame: Uint8Array): void => {
    if (this.end !== undefined) return
    this.unheard = 0
    let number = frame.length < HEADER ? -1 : new DataView(frame.buffer, frame.byteOffset).getUint32(0)
    if (this.isPaced && number >= PROBE) {
      number -= PROBE
      this.probes++
      this.answer()
    }
    const body = frame.subarray(HEADER)
    const channel = this.channels.get(number)
    if (channel?.receive(body)) return
    if (number === 0) this.hear(noticeIn(body))
    // A frame for a channel that this end has closed was already on its way. No client opens 2 ** 24 channels.
    else if (channel !== undefined || number < 0 || number >= 2 ** 24) this.host.garbled()
  }

  readonly malformed = (): void => this.host.garbled()

  readonly drained = (): void => {
    this.isFull = false
    this.answer()
    for (const channel of this.channels.values()) channel.drained()
  }

  readonly closed = ({ reason }: LinkEnd): void => this.close({ reason })

  private hear(notice: Notice | undefined): void {
    if (notice === undefined) this.host.garbled()
    else if (notice.close !== undefined) {
      const { reason = "the other end closed the room's link", permanent } = notice
      this.drop(notice.close, { reason: String(reason), permanent: permanent === true })
    } else if (notice.ping) {
      if (!this.isFull) this.say({})
    } else if (notice.ack !== undefined) {
      if (Number.isFinite(notice.ack) && Number.isFinite(notice.clock))
        this.queue.acknowledged(notice.ack, Number(notice.clock))
      else this.host.garbled()
    } else {
      this.isPaced ||= notice.paced === true
      this.host.notice(notice)
    }
  }

  /** Answers the probes that have arrived. While the socket is full they go unanswered, and one answer then covers all. */
  private answer(): void {
    if (this.isFull || this.answered === this.probes) return
    this.answered = this.probes
    this.say({ ack: this.probes, clock: Math.round(performance.now() - this.began) })
  }

  private drop(number: number, end: LinkEnd): void {
    const channel = this.channels.get(number)
    if (channel === undefined) return
    this.channels.delete(number)
    this.queue.forget(number)
    channel.closed(end)
  }

  private send(number: number, body: Uint8Array): boolean {
    if (this.end !== undefined) return true
    const waits = this.queue.push(frameOf(number, body), number)
    return !this.isFull && !(waits && body.length > SMALL_FRAME)
  }

  private write(frame: Uint8Array, isProbe: boolean): void {
    // A channel's number is below 2 ** 24, so the first byte is free for the mark.
    if (isProbe) frame[0] = PROBE >>> 24
    this.unspoken = 0
    this.isFull = !this.socket.send(frame)
  }

  private tick(): void {
    const hasSlept = Date.now() - this.tickedAt > this.linkTimeout
    this.tickedAt = Date.now()
    // A socket seldom outlives a sleep, so it gets less time to prove that it has.
    this.unheard = hasSlept && this.unheard < TICKS.doubt ? TICKS.doubt : this.unheard + 1
    if (this.unheard >= TICKS.dead) this.close({ reason: `the link was silent for ${this.linkTimeout} ms` })
    else if (this.unheard >= TICKS.ask && !this.isFull) this.say({ ping: true })
    else if (++this.unspoken >= TICKS.speak && !this.isFull) this.say({})
  }
}
