/**
 * Checks incoming packets before the router accepts them. The steps are: drop duplicates and malformed packets, verify
 * the signature, check the publisher's rights, decrypt and decode, and run the app's validators.
 */

import { Malformed } from "../base/Errors.js"
import { after, type Eventually, isPending } from "../base/Eventually.js"
import type { Arrival } from "../router/Arrival.js"
import { type Permission, permit, UNREAD } from "../router/access/Permission.js"
import { type DropReason, dropped, type Refusal } from "../router/Events.js"
import type { Neighbour } from "../router/queue/Neighbour.js"
import type { Router } from "../router/Router.js"
import { requestsIn } from "../router/records/Audience.js"
import { STATE } from "../router/records/Table.js"
import { EMPTY, type PeerId } from "../wire/Bytes.js"
import { decodeGrant, type Grant } from "../wire/Grant.js"
import { decodeTrusted, type Encoded, isBroadcast, Kind, type Packet } from "../wire/Packet.js"
import type { Item, Grant as Signed } from "../wire/Proto.js"
import type { Lines } from "./Lines.js"
import { isValid, type Message, messagesOf } from "./Message.js"
import type { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"
import type { Refusals } from "./Refusals.js"
import type { Verdicts } from "./Verdicts.js"

/** The text of the `Dropped` event for each reason why the permission check can refuse a packet. */
const OBJECTIONS: Record<Exclude<Permission, "allowed" | "depends-on-topic">, (origin: PeerId) => string> = {
  "no-grant": (origin) => `no relay has let ${origin} in`,
  "access-ended": (origin) => `the access of ${origin} has ended`,
  "not-a-relay": (origin) => `${origin} poses as a relay`,
  "topic-forbidden": (origin) => `${origin} may not publish to that topic`
}

/**
 * Whether the packet claims that its publisher is a relay. A relay identifies itself by announcing a presence state
 * that has no data.
 */
const claimsToBeRelay = ({ kind, fields }: Packet): boolean =>
  kind === Kind.record && fields.record?.name === STATE && !fields.data

const forbidden = (objection: keyof typeof OBJECTIONS, { origin }: Packet): Refusal => ({
  reason: "forbidden",
  detail: OBJECTIONS[objection](origin)
})

export class Intake {
  private readonly isPrivate: boolean

  constructor(
    private readonly router: Router<Message>,
    private readonly notary: Notary,
    private readonly refusals: Refusals,
    private readonly lines: Lines,
    private readonly settings: Settings,
    private readonly room: string,
    private readonly verdicts: Verdicts | undefined
  ) {
    this.isPrivate = room.startsWith("~")
  }

  /**
   * Processes one batch of packets and control messages from a neighbour, in order. If signatures are checked
   * asynchronously, this returns a promise that the caller must wait for. Otherwise it finishes before it returns.
   */
  receive(from: Neighbour, batch: ReadonlyArray<Item>, now: number): Promise<void> | undefined {
    const { router, notary } = this
    const items = from.remote.isSpectator ? batch.map(requestsIn) : batch
    const claims = items.map(({ envelope, grant }) =>
      envelope && !envelope.journal ? router.admit(from, envelope, now) : grant && this.admitGrant(grant, from)
    )
    const checked = this.settings.trustRelay === true && from.remote.role === "to-relay"
    const verdicts = claims.map(
      (claim) => claim && ("packet" in claim ? this.verify(claim.packet, checked) : notary.verifyGrant(claim))
    )
    const apply = (genuine: ReadonlyArray<unknown>): undefined => {
      for (const [i, item] of items.entries()) {
        const claim = claims[i]
        if (item.refused !== undefined) this.refusals.hear(from, item.refused)
        if (item.envelope?.journal) this.lines.received(from, item.envelope.packet ?? EMPTY)
        if (claim === undefined) router.control(from, item, now)
        else if (genuine[i] !== true) {
          const detail =
            "packet" in claim ? `a packet was not signed by ${claim.packet.origin}` : "a grant is not for this room"
          this.drop("bad-signature", detail, from)
        } else if (!("packet" in claim)) router.grants.add(claim, from, now)
        else this.accept(from, claim, now)
      }
      return undefined
    }
    if (!verdicts.some(isPending)) return apply(verdicts)
    return Promise.all(verdicts).then(apply)
  }

  /**
   * Decodes a stored packet's messages again. Ordered delivery needs this when the packet was held back until an
   * earlier message arrived.
   */
  reread(stored: Encoded, from: PeerId): ReadonlyArray<Message> {
    const packet = decodeTrusted(stored)
    const bundle = this.notary.open(packet)
    return "reason" in bundle ? [] : messagesOf(packet, bundle, from, undefined, this.router.grants.of(packet))
  }

  /**
   * Whether the packet was signed by its publisher. If `checked` is true, a trusted relay has verified the signature
   * already, so it is not verified again. If the packet is a direct message to this node, the result is also delayed
   * until the key for decrypting it has been derived.
   */
  private verify(packet: Packet, checked: boolean): Eventually<boolean> {
    const verdict = checked || this.notary.verify(packet)
    if (packet.to === undefined || !this.router.delivers(packet)) return verdict
    return after(verdict, (genuine) => genuine && after(this.notary.keyFor(packet.origin), () => true))
  }

  private admitGrant(signed: Signed, from: Neighbour): Grant | undefined {
    const grant = decodeGrant(signed)
    if (grant instanceof Malformed) return this.drop("malformed", grant.message, from)
    return this.router.grants.isNew(grant) ? grant : undefined
  }

  private accept(from: Neighbour, arrival: Arrival, now: number): void {
    const { router } = this
    const { packet, ttl } = arrival
    const standing = router.grants.standingOf(packet, from, now)
    const { kind, fields } = packet
    const sent = {
      kind,
      claimsToBeRelay: claimsToBeRelay(packet),
      isWithdrawal: fields.withdrawn,
      topic: UNREAD
    } as const
    const permission = permit(standing, sent)
    if (permission === "no-grant" || permission === "access-ended" || permission === "not-a-relay") {
      router.refuser.packet(from, forbidden(permission, packet), packet.origin)
      if (arrival.fetched) router.repair.forbidden(arrival, from, standing.grant?.terms.kicked === true, now)
      return
    }
    router.grants.used(packet, from, now)
    // A relay has no subscribers, so it decodes a packet's contents only if it has to check the topic or the messages.
    const { validate, maxMessageBytes } = this.settings
    const mayBeRefused = validate !== undefined || packet.data.length > maxMessageBytes
    const hasChecks = permission !== "allowed" || (mayBeRefused && isBroadcast(kind))
    if (fields.withdrawn || (!router.delivers(packet) && (this.isPrivate || !hasChecks))) {
      if (permission === "topic-forbidden") this.forbid(from, arrival, now)
      else router.accept(from, arrival, [], now)
      return
    }
    const bundle = this.notary.open(packet)
    if ("reason" in bundle) {
      this.drop(bundle.reason, bundle.detail, from)
    } else if (permission !== "allowed" && permit(standing, { ...sent, topic: bundle.topic }) !== "allowed") {
      this.forbid(from, arrival, now)
    } else {
      this.screen(from, arrival, messagesOf(packet, bundle, from.id, ttl, standing.grant), now)
    }
  }

  /** Refuses all the messages of a packet, because their origin may not publish to its topic. */
  private forbid(from: Neighbour, arrival: Arrival, now: number): void {
    const { router } = this
    const { packet } = arrival
    const refusal = forbidden("topic-forbidden", packet)
    this.drop(refusal.reason, refusal.detail, from)
    if (router.refuser.messages(from, arrival, refusal, [], now)) return
    router.accept(from, arrival, Array<undefined>(packet.end - packet.first).fill(undefined), now)
  }

  /**
   * Checks the size and validity of each message in a packet, and passes the packet to the router. If some messages
   * fail and the publisher is expected to resend the packet without them, the whole packet is dropped instead.
   */
  private screen(from: Neighbour, arrival: Arrival, messages: ReadonlyArray<Message>, now: number): void {
    const { router } = this
    const faults = messages.map((message) => this.faultOf(message))
    const first = faults.find((fault) => fault !== undefined)
    if (first === undefined) {
      router.accept(from, arrival, messages, now)
      return
    }
    for (const fault of faults) if (fault !== undefined) this.drop(fault.reason, fault.detail, from)
    // The refusal that this node sends to the publisher can give only one reason. Use the reason of the first failed
    // message, and list only the messages that failed for that reason. The publisher resends the unlisted messages, so
    // any that failed for another reason will be refused then.
    const offsets = [...faults.keys()].filter((offset) => faults[offset]?.reason === first.reason)
    if (router.refuser.messages(from, arrival, first, offsets, now)) {
      for (const [i, message] of messages.entries()) this.verdicts?.set(this.room, message, faults[i] === undefined)
      return
    }
    const passed = messages.map((message, i) => (faults[i] === undefined ? message : undefined))
    router.accept(from, arrival, passed, now)
  }

  private faultOf(message: Message): Refusal | undefined {
    const max = this.settings.maxMessageBytes
    if (message.data.length > max) return { reason: "too-large", detail: `a message is over maxMessageBytes (${max})` }
    if (this.verdicts?.get(this.room, message) ?? isValid(this.settings, message)) return undefined
    return { reason: "invalid", detail: `the validator refused the message ${message.id}` }
  }

  private drop(reason: DropReason, detail: string, from: Neighbour): undefined {
    this.router.outputs.events.push(dropped(reason, detail, from.id))
    return undefined
  }
}
