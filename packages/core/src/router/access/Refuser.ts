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

/** A packet begins with its `seqno` and its origin, which take this many bytes in the usual form. */
const HEAD_BYTES = 52
/** How many milliseconds a relay waits for the replacement of a packet whose author is a client of another relay. */
const OTHER_RELAY_WAIT = 2000

/** Reads what it can of a packet that was not taken. Of a very large one, only the start has been kept. */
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

  /** Reports a packet that was not taken, with no word on single messages. If `from` is its origin, it is told why. */
  packet(from: Neighbour, { reason, detail }: Refusal, origin: PeerId): void {
    this.events.push(dropped(reason, detail, from.id))
    if (origin === from.id) this.echoes.refused(from, detail)
  }

  /** Reports an envelope that failed the checks which come before its signature is verified. */
  unverified(from: Neighbour, envelope: Envelope, refusal: Refusal, now: number): void {
    const packet = refusal.reason === "malformed" ? undefined : headOf(envelope)
    if (packet === undefined) {
      this.packet(from, refusal, from.id)
      return
    }
    this.events.push(dropped(refusal.reason, refusal.detail, from.id))
    // Anyone could have made the packet up, so an author hears only of what it has sent itself.
    const isTold = packet.origin === from.id && this.tell(from, packet, refusal, [])
    if (refusal.reason !== "too-large") return
    const published = this.timeline.ago(envelope, now)
    const isAwaited = isTold && this.isClient(from)
    this.repair.bar(packet, { published, from, isAwaited, due: isAwaited ? now + this.config.retention : now })
  }

  /**
   * Reports that the messages at these offsets of a verified packet were refused, or all of them if there are no
   * offsets. Returns true if the packet is to be dropped whole, because its author is expected to replace it.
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

  /** An author withdraws a message only on the word of a relay that it has dialled. */
  private isClient({ remote }: Neighbour): boolean {
    return remote.role === "to-client" && !remote.isRelay
  }

  /** Tells the author, and returns whether it could be told which messages. An older one gets only the text. */
  private tell(author: Neighbour, packet: Packet, { reason, detail }: Refusal, offsets: Array<number>): boolean {
    const { refusals } = author.remote.supports
    const refused = { seqno: copy(packet.seqno), count: packet.end - packet.first, offsets, reason, detail }
    if (refusals) author.send(CONTROL, { refused })
    else this.echoes.refused(author, detail)
    return refusals
  }
}
