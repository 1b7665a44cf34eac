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
import type { Time } from "../base/Time.js"
import { permitsOwn } from "../router/access/Permission.js"
import type { Confirmations } from "../router/confirm/Confirmations.js"
import { type Addressing, kindFor, laneFor, type Outbox } from "../router/queue/Outbox.js"
import { copy, isBytes, type PeerId } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import { counterOf, keyOf, MAX_ID_BYTES } from "../wire/Packet.js"
import { isValid, type Message, messageId } from "./Message.js"
import { checkTopic, checkTtl, type Settings } from "./Options.js"

export interface PublisherHost {
  readonly id: PeerId
  readonly settings: Settings
  readonly time: Time
  readonly outbox: Outbox
  readonly confirmations: Confirmations
  /** Schedules a pass of the node's main loop. */
  readonly wake: () => void
  /** Hands a message that this node has just published to its own subscribers and services. */
  readonly published: (message: Message) => void
  /**
   * Returns the rights that a relay has given this node, if any, or `"awaited"` if the node is still waiting for them.
   */
  readonly grant: () => Grant | "awaited" | undefined
}

/**
 * Implements a node's `publish` and `flush`. It is the only place where their callers wait, either for space in the
 * outgoing queue or for a neighbour's acknowledgement.
 */
export class Publisher {
  /** How many of this node's messages had been acknowledged when the waiting `flush` calls were last woken. */
  private confirmed = 0
  stopped: NodeStopped | undefined
  private readonly progress = Effect.unsafeMakeLatch()
  /**
   * The `send` calls that are waiting for space in the outbox, grouped by the name of their queue, oldest first. Each
   * function tries to add its call's message to the outbox, and returns whether it succeeded.
   */
  private readonly waiting = new Map<string, Set<() => boolean>>()

  constructor(private readonly host: PublisherHost) {}

  get unconfirmed(): number {
    return this.host.outbox.added - this.host.confirmations.confirmed
  }

  private get knownGrant(): Grant | undefined {
    const grant = this.host.grant()
    return grant === "awaited" ? undefined : grant
  }

  /** Whether this node already knows that its login does not allow a message of this kind and topic. */
  isForbidden({ kind, topic }: { readonly kind: number; readonly topic: string | undefined }): boolean {
    return !permitsOwn(this.knownGrant, kind, topic)
  }

  /** Checks a message and adds it to the outbox. If the outbox is full, the call waits behind any earlier calls. */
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
   * Adds a service's small message to the outbox at once, ahead of any `send` calls that are waiting for space. The
   * message is dropped, with no error, if the outbox already holds twice `maxOutboxBytes`.
   */
  post(data: Uint8Array, addressing: Addressing): void {
    const { outbox, settings } = this.host
    if (!this.stopped && !settings.spectator && outbox.bytes < 2 * settings.maxOutboxBytes) this.add(data, addressing)
  }

  /**
   * Waits until a neighbour has acknowledged every message published so far. That includes the messages of `send` calls
   * that are still waiting for space in the outbox.
   */
  flush(): Effect.Effect<void, NodeStopped> {
    const confirmation = Effect.suspend(() => {
      const target = this.host.confirmations.flush()
      this.host.wake()
      return this.until(() => this.confirmed >= target)
    })
    const endOf = (lane: string): Effect.Effect<void, NodeStopped> => this.queue(lane, () => Effect.void)
    return Effect.suspend(() => Effect.zipRight(Effect.forEach([...this.waiting.keys()], endOf), confirmation))
  }

  /**
   * Resumes the waiting `send` calls whose messages now fit in the outbox, and the `flush` calls whose messages have
   * been acknowledged. The node's main loop calls this at the end of each pass.
   */
  advance(): void {
    const { confirmed } = this.host.confirmations
    if (this.waiting.size > 0)
      for (const callers of this.waiting.values()) for (const admit of callers) if (!admit()) break
    if (confirmed === this.confirmed) return
    this.confirmed = confirmed
    this.signal()
  }

  stop(reason: NodeStopped): void {
    this.stopped ??= reason
    this.advance()
    this.signal()
  }

  /**
   * Whether a message may be added to the outbox's queue named `lane`. Normally the outbox is full when all its queues
   * together hold `maxOutboxBytes`. If the queue `lane` is empty, the limit is twice that, so that a backlog in another
   * queue does not block this one.
   */
  private hasRoom(lane: string): boolean {
    const { grant, outbox, settings } = this.host
    return grant() !== "awaited" && outbox.bytes < (outbox.holds(lane) ? 1 : 2) * settings.maxOutboxBytes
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

  /**
   * Calls `enter` once the outbox's queue named `lane` has space. Calls that wait for the same queue go ahead in the
   * order in which they were made.
   */
  private queue<A, E>(lane: string, enter: () => Effect.Effect<A, E>): Effect.Effect<A, E | NodeStopped> {
    return Effect.async<A, E | NodeStopped>((resume) => {
      const callers = this.waiting.get(lane) ?? new Set()
      const leave = (): void => {
        if (callers.delete(admit) && callers.size === 0) this.waiting.delete(lane)
      }
      const admit = (): boolean => {
        if (this.stopped === undefined && !this.hasRoom(lane)) return false
        leave()
        resume(this.stopped ? Effect.fail(this.stopped) : enter())
        return true
      }
      this.waiting.set(lane, callers)
      if (callers.add(admit).size === 1) admit()
      return Effect.sync(leave)
    })
  }

  /**
   * Adds a message to the outbox immediately, not when the returned effect is run. That effect only reports the
   * outcome.
   */
  private add(data: Uint8Array, addressing: Addressing): Effect.Effect<Message, PublishError> {
    const { id: origin, outbox, settings, time } = this.host
    const { topic, ttl, to } = addressing
    const seqno = outbox.nextSeqno(addressing)
    const index = counterOf(seqno)
    const id = messageId(keyOf(origin, seqno), index)
    const verified = settings.sign !== false || to !== undefined
    const grant = this.knownGrant
    if (grant !== undefined && !permitsOwn(grant, kindFor(addressing), topic)) {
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
    else outbox.add(data, addressing, time.elapsed())
    this.host.published(message)
    return Effect.succeed(message)
  }

  private check(data: Uint8Array, { topic, ttl, seqno }: Addressing): PublishError | undefined {
    const max = this.host.settings.maxMessageBytes
    if (this.host.settings.spectator) return new Forbidden({ topic, message: "A spectator cannot publish or send." })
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
