/**
 * What a node does about messages that it will not take.
 *
 * A packet is signed as a whole, so nobody but its author can take one message out of it. A relay therefore drops the
 * packet without noting it as seen, and tells the author which messages it refused. The author signs the others again,
 * and signs a withdrawal for the refused ones, so that nobody waits for them. `node/Refusals.ts` is the author's side.
 */
import { Malformed } from "../../base/Errors.js"
import { copy, type PeerId } from "../../wire/Bytes.js"
import { decodePacket, Kind, type Packet } from "../../wire/Packet.js"
import type { Envelope } from "../../wire/Proto.js"
import type { Arrival } from "../Arrival.js"
import type { Echoes } from "../confirm/Echoes.js"
import { type BroadcastEvent, dropped, type Refusal } from "../Events.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Repair } from "../repair/Repair.js"
import type { Timeline } from "../time/Timeline.js"

/** A packet begins with its message id (`seqno`) and its publisher's id. Together they usually take this many bytes. */
const HEAD_BYTES = 52
/**
 * After refusing a packet, a relay waits for the author to send a corrected packet. This is how many milliseconds it
 * waits when the author is connected to a different relay.
 */
const OTHER_RELAY_WAIT = 2000

/**
 * Decodes as much as possible of a rejected packet. `bytes` may be only the start of the packet, because the link
 * discards the rest of a packet that is too large.
 */
const headOf = ({ packet: bytes, signature }: Envelope): Packet | undefined => {
  const whole = decodePacket({ packet: bytes, signature })
  const head = whole instanceof Malformed ? decodePacket({ packet: bytes?.subarray(0, HEAD_BYTES) }) : whole
  return head instanceof Malformed ? undefined : { ...head, signature }
}

export class Refuser {
  constructor(
    private readonly config: { readonly relay: boolean; readonly retention: number },
    private readonly neighbours: Neighbours,
    private readonly repair: Pick<Repair<unknown>, "trackOf" | "bar">,
    private readonly echoes: Echoes,
    private readonly timeline: Timeline,
    private readonly events: Array<BroadcastEvent>
  ) {}

  /**
   * Reports that a whole packet was rejected, without naming individual messages. If the neighbour `from` published the
   * packet, that neighbour is told why.
   */
  packet(from: Neighbour, { reason, detail }: Refusal, origin: PeerId): void {
    this.events.push(dropped(reason, detail, from.id))
    if (origin === from.id) this.echoes.refused(from, detail)
  }

  /**
   * Reports a packet that was rejected before its signature was checked: one that is malformed, too large or unsigned.
   */
  unverified(from: Neighbour, envelope: Envelope, refusal: Refusal, now: number): void {
    const packet = refusal.reason === "malformed" ? undefined : headOf(envelope)
    if (packet === undefined) {
      this.packet(from, refusal, from.id)
      return
    }
    this.events.push(dropped(refusal.reason, refusal.detail, from.id))
    // The signature is unchecked, so the packet may be forged. Tell its author only if the author itself sent it to us.
    const isTold = packet.origin === from.id && this.tell(from, packet, refusal, [])
    if (refusal.reason !== "too-large") return
    const published = this.timeline.ago(envelope, now)
    const isAwaited = isTold && this.isClient(from)
    this.repair.bar(packet, { published, from, isAwaited, due: isAwaited ? now + this.config.retention : now })
  }

  /**
   * Reports that some messages of a verified packet were refused. `offsets` gives their positions in the packet, and is
   * empty if all were refused. Returns true if the whole packet is to be dropped, because its author is expected to
   * send a replacement.
   */
  messages(from: Neighbour, arrival: Arrival, refusal: Refusal, offsets: Array<number>, now: number): boolean {
    const { packet, published } = arrival
    const { relay, retention } = this.config
    const link = relay ? this.neighbours.to(packet.origin)?.at(-1) : packet.origin === from.id ? from : undefined
    const isTold = link !== undefined && this.tell(link, packet, refusal, offsets)
    const isAwaited = isTold && this.isClient(link)
    if (!relay || (link !== undefined && !isAwaited)) return false
    if (packet.kind !== Kind.kept) return true
    this.repair.trackOf(packet, now)
    this.repair.bar(packet, { published, from, isAwaited, due: now + (isAwaited ? retention : OTHER_RELAY_WAIT) })
    return true
  }

  /**
   * Whether the neighbour is a member that dialled this relay. Only such a member will withdraw a message when this
   * relay refuses it.
   */
  private isClient({ remote }: Neighbour): boolean {
    return remote.role === "to-client" && !remote.isRelay
  }

  /**
   * Tells a packet's author about a refusal. Returns true if the author was told exactly which messages were refused.
   * An author on an older protocol version gets only the text of the reason.
   */
  private tell(author: Neighbour, packet: Packet, { reason, detail }: Refusal, offsets: Array<number>): boolean {
    const { refusals } = author.remote.supports
    const refused = { seqno: copy(packet.seqno), count: packet.end - packet.first, offsets, reason, detail }
    if (refusals) author.send(CONTROL, { refused })
    else this.echoes.refused(author, detail)
    return refusals
  }
}
