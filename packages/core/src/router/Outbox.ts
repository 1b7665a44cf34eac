/**
 * Published messages on their way to becoming packets.
 *
 * A message gets its id here at once, and joins the last bundle if that is of the same stream and topic and has room.
 * Bundles wait until a link can take them, so whatever is published within one turn, or while links are full or down,
 * shares a signature.
 */
import { Fifo } from "../base/Fifo.js"
import { Lru } from "../base/Lru.js"
import type { PeerId } from "../wire/Bytes.js"
import { Kind, makeSeqno } from "../wire/Packet.js"
import { MAX_BUNDLE_MESSAGES } from "../wire/Proto.js"
import { BATCH_BYTES } from "./Neighbour.js"

/** What a waiting message costs besides its payload, so that empty ones are bounded too. */
const MESSAGE_BYTES = 64

export interface Addressing {
  readonly topic?: string | undefined
  readonly seqno?: Uint8Array | undefined
  readonly ttl?: number | undefined
  readonly transient?: boolean | undefined
  readonly to?: PeerId | undefined
}

/** A bundle that is yet to be sealed and signed. */
export interface Draft {
  readonly kind: number
  readonly seqno: Uint8Array
  readonly topic: string | undefined
  readonly ttl: number | undefined
  readonly to: PeerId | undefined
  readonly messages: Array<Uint8Array>
}

interface Stream {
  readonly name: Uint8Array
  next: number
}

interface Waiting {
  readonly draft: Draft
  readonly stream: Stream | undefined
  bytes: number
}

export class Outbox {
  bytes = 0
  /** How many messages have ever come in, and how many of them have left. */
  added = 0
  taken = 0
  private readonly waiting = new Fifo<Waiting>()
  private last: Waiting | undefined
  private readonly main: Stream
  /** Traffic that not everyone gets or keeps has a stream per audience, so that it leaves no holes in another. */
  private readonly side = new Lru<string, Stream>(1024)

  constructor(private readonly random: (length: number) => Uint8Array) {
    this.main = this.newStream()
  }

  /** The `seqno` that the next message so addressed will get. */
  nextSeqno(addressing: Addressing): Uint8Array {
    const stream = this.streamFor(addressing)
    return stream ? makeSeqno(stream.name, stream.next) : Uint8Array.from(addressing.seqno ?? [])
  }

  /** Takes `data` without copying it. */
  add(data: Uint8Array, addressing: Addressing): void {
    const { topic, ttl, to } = addressing
    const stream = this.streamFor(addressing)
    const bytes = data.length + MESSAGE_BYTES
    let last = this.last
    if (
      last === undefined ||
      stream === undefined ||
      last.stream !== stream ||
      last.draft.topic !== topic ||
      last.bytes + bytes > BATCH_BYTES ||
      last.draft.messages.length === MAX_BUNDLE_MESSAGES
    ) {
      const kind = stream === this.main ? Kind.kept : to === undefined ? Kind.transient : Kind.direct
      last = { draft: { kind, seqno: this.nextSeqno(addressing), topic, ttl, to, messages: [] }, stream, bytes: 0 }
      this.last = last
      this.waiting.push(last)
    }
    last.draft.messages.push(data)
    last.bytes += bytes
    this.bytes += bytes
    this.added++
    if (stream !== undefined) stream.next++
  }

  /** Uses up the next `seqno` for a message that need not leave this node. */
  skip(addressing: Addressing): void {
    const stream = this.streamFor(addressing)
    if (stream !== undefined) stream.next++
  }

  take(): Draft | undefined {
    const next = this.waiting.shift()
    if (next === undefined) return undefined
    if (next === this.last) this.last = undefined
    this.bytes -= next.bytes
    this.taken += next.draft.messages.length
    return next.draft
  }

  private streamFor({ seqno, ttl, transient, to }: Addressing): Stream | undefined {
    if (seqno !== undefined) return undefined
    if (!transient && ttl === undefined && to === undefined) return this.main
    return this.side.obtain(to ?? `${ttl}`, () => this.newStream())
  }

  private newStream(): Stream {
    return { name: this.random(8), next: 0 }
  }
}
