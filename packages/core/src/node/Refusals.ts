/**
 * What a node does when messages that it published are refused by a neighbour. The node tells the app which messages
 * were refused, and resends the other messages of the same packet. It also withdraws the refused messages, so that
 * nobody waits for them or reports them as lost. The refusing side is in `router/access/Refuser.ts`.
 */
import { printable } from "../base/Errors.js"
import { after, type Eventually, inSequence } from "../base/Eventually.js"
import type { DropReason, RefusalCause } from "../router/Events.js"
import type { Neighbour } from "../router/queue/Neighbour.js"
import type { Draft } from "../router/queue/Outbox.js"
import type { Router } from "../router/Router.js"
import type { PeerId } from "../wire/Bytes.js"
import { counterOf, Kind, keyOf, makeSeqno, type Packet } from "../wire/Packet.js"
import type { Refused } from "../wire/Proto.js"
import { messageId } from "./Message.js"
import type { RefusedMessage } from "./Node.js"
import type { Notary } from "./Notary.js"

const CAUSES: ReadonlyArray<RefusalCause> = ["invalid", "too-large", "forbidden", "unsigned"]

/** A range of consecutive messages in a packet. Either all of them were refused, or none of them was. */
interface Stretch {
  readonly start: number
  end: number
  readonly isRefused: boolean
}

const stretchesOf = (count: number, refused: ReadonlySet<number>): Array<Stretch> => {
  const stretches: Array<Stretch> = []
  for (let offset = 0; offset < count; offset++) {
    const last = stretches.at(-1)
    if (last?.isRefused === refused.has(offset)) last.end++
    else stretches.push({ start: offset, end: offset + 1, isRefused: refused.has(offset) })
  }
  return stretches
}

const seqnoAt = (seqno: Uint8Array, offset: number): Uint8Array =>
  offset === 0 ? seqno : makeSeqno(seqno, (counterOf(seqno) ?? 0) + offset)

export class Refusals {
  /** Called for each of this node's messages that a relay has refused, whether the app or a service sent it. */
  readonly listeners = new Set<(message: RefusedMessage) => void>()
  /**
   * The refusals that have arrived but are not handled yet, each with the neighbour that sent it. The list cannot grow
   * without limit, because flow control restricts how much each link delivers.
   */
  private readonly heard: Array<readonly [Neighbour, Refused]> = []

  constructor(
    private readonly id: PeerId,
    private readonly router: Router<unknown>,
    private readonly notary: Notary
  ) {}

  hear(from: Neighbour, refused: Refused): void {
    this.heard.push([from, refused])
  }

  /** Handles all the refusals that have arrived since the last call. */
  answer(now: number): Eventually<undefined> {
    if (this.heard.length === 0) return undefined
    return inSequence(this.heard.splice(0).values(), ([from, refused]) => this.answerOne(from, refused, now))
  }

  /**
   * Handles messages that this node queued for sending before it learnt that its login forbids them. It reports them to
   * the app as dropped. If other nodes would notice that the messages are missing, it also withdraws them, which tells
   * the room not to wait for them.
   */
  forbid(draft: Draft, now: number): Eventually<unknown> {
    const { seqno, topic, messages } = draft
    const detail = "this login may not publish the message, which was waiting for a link"
    for (const offset of messages.keys()) {
      this.report("forbidden", "forbidden", detail, undefined, this.idOf(seqnoAt(seqno, offset)), topic)
    }
    if (draft.kind !== Kind.kept) return undefined
    return after(this.notary.withdraw(seqno, messages.length), (packet) => this.router.originate(packet, draft, now))
  }

  private answerOne(from: Neighbour, refused: Refused, now: number): Eventually<unknown> {
    const { seqno, count, offsets = [], reason, detail = "" } = refused
    const sent = seqno && this.router.findOwn(seqno)
    // Ignore the refusal unless it matches a packet that this node still holds. A refusal can be out of date: if two
    // copies of a packet reach a relay by different routes, the relay may refuse both. By the second refusal, this node
    // may already have sent replacements for the packet.
    if (sent === undefined || sent.packet.end - sent.packet.first !== count || sent.packet.fields.withdrawn) return
    const { packet } = sent
    const opened = packet.to === undefined ? this.notary.open(packet) : undefined
    const bundle = opened === undefined || "reason" in opened ? undefined : opened
    const topic = bundle?.topic ?? sent.topic
    const cause = CAUSES.find((known) => known === reason) ?? "invalid"
    const places = new Set(offsets.length > 0 ? offsets.filter((offset) => offset < count) : Array(count).keys())
    // Withdrawing a refused message tells the room not to wait for it. We do that only if the refusal came from a relay
    // that we dialled. Otherwise any neighbour could make the whole room silently skip a message by refusing it.
    const isFinal = from.remote.role === "to-relay"
    for (const offset of places) {
      const id = this.idOf(seqnoAt(packet.seqno, offset))
      this.report("refused", cause, `the neighbour says: ${printable(detail)}`, from.id, id, topic)
      if (isFinal) for (const listener of this.listeners) listener({ id, to: packet.to, topic })
    }
    // If the packet was refused for having no signature, do not send a withdrawal (a packet that tells the room not to
    // wait for the refused messages). The withdrawal would be unsigned too.
    if (!isFinal || cause === "unsigned" || places.size === 0) return
    const { kind, fields } = packet
    const replacements: Array<Packet> = []
    const signed = inSequence(stretchesOf(count, places).values(), ({ start, end, isRefused }) => {
      const seqno = seqnoAt(packet.seqno, start)
      const add = (replacement: Packet): unknown => replacements.push(replacement)
      if (isRefused || bundle === undefined)
        return kind === Kind.kept && after(this.notary.withdraw(seqno, end - start), add)
      const messages = bundle.messages.slice(start, end)
      return after(this.notary.bundle({ kind, seqno, topic, messages, perishable: fields.perishable }), add)
    })
    return after(signed, () => this.router.replaceOwn(sent, replacements, now))
  }

  private idOf(seqno: Uint8Array): string {
    return messageId(keyOf(this.id, seqno), counterOf(seqno))
  }

  private report(
    reason: DropReason,
    cause: RefusalCause,
    detail: string,
    peer: PeerId | undefined,
    id: string,
    topic: string | undefined
  ): void {
    this.router.outputs.events.push({ _tag: "Dropped", reason, detail, peer, id, topic, cause })
  }
}
