import * as Effect from "effect/Effect"
import {
  Forbidden,
  InvalidMessage,
  invalid,
  LimitExceeded,
  type NodeStopped,
  type PublishError,
  printable
} from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import { type Addressing, laneFor, Outbox } from "../router/Outbox.js"
import { copy, isBytes, type PeerId } from "../wire/Bytes.js"
import { type Grant, keptStreamOf, mayPublish } from "../wire/Grant.js"
import { counterOf, keyOf, MAX_ID_BYTES, PORTS } from "../wire/Packet.js"
import { isValid, type Message, messageId } from "./Message.js"
import { checkTopic, checkTtl, type Settings } from "./Options.js"

/** How often the neighbours are sent a mark even with no `flush`, so that a closing node seldom has to wait. */
const MARK_EVERY = 250
/** Beyond so many marks that await their echo, a new one takes the place of the last. */
const MAX_MARKS = 64

/** The outbox's counts when a mark was made. The mark is `left`, and its echo confirms the first `taken` messages. */
type Mark = Pick<Outbox, "left" | "taken">

const forbids = (grant: Grant, { to, topic }: Pick<Addressing, "to" | "topic">): boolean =>
  (to === undefined || to === PORTS) && !mayPublish(grant, topic)

/** The side of a node that `publish` and `flush` talk to, and the only place where a caller waits. */
export class Publisher {
  readonly outbox: Outbox
  /** How many of the published messages someone waits to have confirmed. */
  private awaited = 0
  private readonly marks: Array<Mark> = []
  private marked: Mark = { left: 0, taken: 0 }
  private markedAt = Number.NEGATIVE_INFINITY
  private confirmed = 0
  stopped: NodeStopped | undefined
  private readonly progress = Effect.unsafeMakeLatch()
  /** By lane, the `send`s that wait for room, oldest first. Each function tries to let one in, and says if it did. */
  private readonly waiting = new Map<string, Set<() => boolean>>()

  constructor(
    private readonly id: PeerId,
    private readonly settings: Settings,
    private readonly elapsed: () => number,
    private readonly published: (message: Message) => void,
    run: Uint8Array,
    /** This node's own grant, or `"awaited"` while a relay is about to say what the node may publish. */
    private readonly grant: () => Grant | "awaited" | undefined
  ) {
    this.outbox = new Outbox(randomBytes, keptStreamOf(run))
  }

  get unconfirmed(): number {
    return this.outbox.added - this.confirmed
  }

  private get knownGrant(): Grant | undefined {
    const grant = this.grant()
    return grant === "awaited" ? undefined : grant
  }

  /** Whether this node's login is known not to allow a message so addressed. */
  isForbidden(addressing: Pick<Addressing, "to" | "topic">): boolean {
    const grant = this.knownGrant
    return grant !== undefined && forbids(grant, addressing)
  }

  /** Checks a message and adds it to the outbox, waiting in line while that is full. */
  send(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError> {
    return Effect.suspend(() => {
      const fault = this.stopped ?? this.check(data, addressing)
      if (fault !== undefined) return Effect.fail(fault)
      const payload = copy(data)
      const lane = laneFor(addressing)
      const free = !this.waiting.has(lane) && this.hasRoom(lane)
      return free ? this.add(payload, addressing) : this.queue(lane, () => this.add(payload, addressing))
    })
  }

  /**
   * Adds a service's own small message ahead of the `send`s that wait for room. It is dropped, with no error, if the
   * outbox holds twice `maxOutboxBytes`.
   */
  post(data: Uint8Array, addressing: Addressing): void {
    if (!this.stopped && this.outbox.bytes < 2 * this.settings.maxOutboxBytes) this.add(data, addressing)
  }

  /**
   * Waits until a neighbour has confirmed all that was published before, even by a `send` that still waits in line.
   * `wake` asks for the turn that sends the mark.
   */
  flush(wake: () => void): Effect.Effect<void, NodeStopped> {
    const confirmation = Effect.suspend(() => {
      const target = this.outbox.added
      this.awaited = target
      wake()
      return this.until(() => this.confirmed >= target)
    })
    const endOf = (lane: string): Effect.Effect<void, NodeStopped> => this.queue(lane, () => Effect.void)
    return Effect.suspend(() => Effect.zipRight(Effect.forEach([...this.waiting.keys()], endOf), confirmation))
  }

  /** How many of the messages that have left the outbox a neighbour should be asked to confirm. `pressing`: ask now. */
  mark(now: number, pressing: boolean): number {
    const { outbox, marked, marks } = this
    const { left } = outbox
    if (left === marked.left) return left
    const { taken } = outbox
    if (pressing || Math.min(this.awaited, taken) > marked.taken || now >= this.deadline) {
      this.marked = { left, taken }
      this.markedAt = now
      marks[Math.min(marks.length, MAX_MARKS)] = this.marked
    }
    return this.marked.left
  }

  /** When `mark` will next give a higher number, if nobody calls `flush`. */
  get deadline(): number {
    return this.outbox.left > this.marked.left ? this.markedAt + MARK_EVERY : Number.POSITIVE_INFINITY
  }

  /**
   * Called in each turn with the highest echoed mark. It resumes the `send`s that now fit and the finished `flush`es.
   */
  advance(echoed: number): void {
    const { marks, confirmed } = this
    for (const line of this.waiting.values()) for (const admit of line) if (!admit()) break
    for (; marks[0] !== undefined && marks[0].left <= echoed; marks.shift()) this.confirmed = marks[0].taken
    if (confirmed !== this.confirmed) this.signal()
  }

  stop(reason: NodeStopped): void {
    this.stopped ??= reason
    this.advance(0)
    this.signal()
  }

  /** A lane with nothing in the outbox may go over its bound, so that one lane's backlog holds up no other. */
  private hasRoom(lane: string): boolean {
    return (
      this.grant() !== "awaited" && this.outbox.bytes < (this.outbox.holds(lane) ? 1 : 2) * this.settings.maxOutboxBytes
    )
  }

  private signal(): void {
    this.progress.unsafeOpen()
    this.progress.unsafeClose()
  }

  private until(holds: () => boolean): Effect.Effect<void, NodeStopped> {
    return Effect.suspend(() => {
      if (holds()) return Effect.void
      return this.stopped ? Effect.fail(this.stopped) : Effect.zipRight(this.progress.await, this.until(holds))
    })
  }

  /** Calls `enter` once those ahead in the lane's line have had their turn, and the lane has room. */
  private queue<A, E>(lane: string, enter: () => Effect.Effect<A, E>): Effect.Effect<A, E | NodeStopped> {
    return Effect.async<A, E | NodeStopped>((resume) => {
      const line = this.waiting.get(lane) ?? new Set()
      const leave = (): void => {
        if (line.delete(admit) && line.size === 0) this.waiting.delete(lane)
      }
      const admit = (): boolean => {
        if (this.stopped === undefined && !this.hasRoom(lane)) return false
        leave()
        resume(this.stopped ? Effect.fail(this.stopped) : enter())
        return true
      }
      this.waiting.set(lane, line)
      if (line.add(admit).size === 1) admit()
      return Effect.sync(leave)
    })
  }

  /** Adds the message now, and returns the outcome as an effect. */
  private add(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError> {
    const { id: origin, outbox, settings } = this
    const { topic, ttl, to } = addressing
    const seqno = outbox.nextSeqno(addressing)
    const index = counterOf(seqno)
    const id = messageId(keyOf(origin, seqno), index)
    const verified = settings.sign !== false || to !== undefined
    const grant = this.knownGrant
    if (grant !== undefined && forbids(grant, addressing)) {
      const allowed = grant.terms.topics?.length
        ? `may publish only to ${grant.terms.topics.join(", ")}`
        : "may not publish"
      return Effect.fail(new Forbidden({ topic, message: `This login ${printable(allowed)}.` }))
    }
    const user = grant?.terms.user
    const server = grant?.terms.server
    const message = { id, origin, from: origin, to, seqno, index, topic, ttl, data: copy(data), verified, user, server }
    if (!isValid(settings, message)) {
      return Effect.fail(new InvalidMessage({ message: `The validator of the topic ${topic} refused the message.` }))
    }
    if (to === origin) outbox.skip(addressing)
    else outbox.add(data, addressing, this.elapsed())
    this.published(message)
    return Effect.succeed(message)
  }

  private check(data: Uint8Array, { topic, ttl, seqno }: Addressing): PublishError | undefined {
    const max = this.settings.maxMessageBytes
    if (!isBytes(data)) return invalid("data", "a Uint8Array; use TextEncoder for text, or a Topic for values")
    if (data.length > max) {
      const message = `The message has ${data.length} bytes and maxMessageBytes is ${max}; send it in parts.`
      return new LimitExceeded({ limit: "maxMessageBytes", max, message })
    }
    if (seqno !== undefined && !(isBytes(seqno) && seqno.length > 0 && seqno.length <= MAX_ID_BYTES)) {
      return invalid("seqno", `a Uint8Array of 1 to ${MAX_ID_BYTES} bytes`)
    }
    return checkTopic(topic) ?? checkTtl(ttl)
  }
}
