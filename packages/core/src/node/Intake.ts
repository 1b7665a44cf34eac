/** What arrives on a link, on its way to the router: admit, verify, permit, open, validate, accept. */

import { Malformed } from "../base/Errors.js"
import { after, type Eventually, isPending } from "../base/Eventually.js"
import type { Arrival } from "../router/Arrival.js"
import { type Permission, permit, UNREAD } from "../router/access/Permission.js"
import { type DropReason, dropped } from "../router/Events.js"
import type { Neighbour } from "../router/queue/Neighbour.js"
import type { Router } from "../router/Router.js"
import { STATE } from "../router/records/Table.js"
import type { PeerId } from "../wire/Bytes.js"
import { decodeGrant, type Grant } from "../wire/Grant.js"
import { isBroadcast, Kind, type Packet } from "../wire/Packet.js"
import type { Item, Grant as Signed } from "../wire/Proto.js"
import { isValid, type Message, messagesOf } from "./Message.js"
import type { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"

/** How a `Dropped` event words each answer of `permit` that refuses a packet. */
const OBJECTIONS: Record<Exclude<Permission, "allowed" | "depends-on-topic">, (origin: PeerId) => string> = {
  "no-grant": (origin) => `no relay has let ${origin} in`,
  "access-ended": (origin) => `the access of ${origin} has ended`,
  "not-a-relay": (origin) => `${origin} poses as a relay`,
  "topic-forbidden": (origin) => `${origin} may not publish to that topic`
}

/** Whether the packet says that its publisher is a relay, which a relay does with a state record that has no data. */
const claimsToBeRelay = ({ kind, fields }: Packet): boolean =>
  kind === Kind.record && fields.record?.name === STATE && !fields.data

export class Intake {
  constructor(
    private readonly router: Router<Message>,
    private readonly notary: Notary,
    private readonly settings: Settings,
    private readonly isPrivate: boolean
  ) {}

  /**
   * Takes one batch from a neighbour. If signatures are checked asynchronously it returns a promise, which the caller
   * must run; otherwise the work is done on return. Either way the items take effect in their order.
   */
  receive(from: Neighbour, items: ReadonlyArray<Item>, now: number): Promise<void> | undefined {
    const { router, notary } = this
    const claims = items.map(({ envelope, grant }) =>
      envelope ? router.admit(from, envelope, now) : grant && this.admitGrant(grant, from)
    )
    const checked = this.settings.trustRelay === true && from.remote.role === "to-relay"
    const verdicts = claims.map(
      (claim) => claim && ("packet" in claim ? this.verify(claim.packet, checked) : notary.verifyGrant(claim))
    )
    const apply = (genuine: ReadonlyArray<unknown>): undefined => {
      for (const [i, item] of items.entries()) {
        const claim = claims[i]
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

  /** Decodes a stored packet's messages again, for ordered delivery after it has waited for an earlier message. */
  reread(packet: Packet, from: PeerId): ReadonlyArray<Message> {
    const bundle = this.notary.open(packet)
    return "reason" in bundle ? [] : messagesOf(packet, bundle, from, undefined, this.router.grants.of(packet))
  }

  /**
   * Whether the packet's signature is its publisher's; `checked` skips the check. For a direct packet to this node, it
   * also waits for the key that decrypts it.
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
    const sent = { kind: packet.kind, claimsToBeRelay: claimsToBeRelay(packet), topic: UNREAD } as const
    const permission = permit(standing, sent)
    if (permission === "no-grant" || permission === "access-ended" || permission === "not-a-relay") {
      this.forbid(permission, packet, from)
      if (arrival.fetched) router.repair.forbidden(arrival, from, standing.grant?.terms.kicked === true, now)
      return
    }
    router.grants.used(packet, from, now)
    // A relay has no subscribers, so it opens a packet only to check its topic or to validate its messages.
    const hasChecks = permission !== "allowed" || (this.settings.validate !== undefined && isBroadcast(packet.kind))
    if (!router.delivers(packet) && (this.isPrivate || !hasChecks)) {
      router.accept(from, arrival, permission === "topic-forbidden" ? [this.forbid(permission, packet, from)] : [], now)
      return
    }
    const bundle = this.notary.open(packet)
    if ("reason" in bundle) {
      this.drop(bundle.reason, bundle.detail, from)
      return
    }
    const forbidden = permission !== "allowed" && permit(standing, { ...sent, topic: bundle.topic }) !== "allowed"
    if (forbidden) this.forbid("topic-forbidden", packet, from)
    const messages = messagesOf(packet, bundle, from.id, ttl, standing.grant)
    const checked = messages.map((message) => (forbidden ? undefined : this.check(message, from)))
    router.accept(from, arrival, checked, now)
  }

  private forbid(objection: keyof typeof OBJECTIONS, { origin }: Packet, from: Neighbour): undefined {
    this.router.refuse(from, { reason: "forbidden", detail: OBJECTIONS[objection](origin) }, origin)
    return undefined
  }

  private check(message: Message, from: Neighbour): Message | undefined {
    const max = this.settings.maxMessageBytes
    if (message.data.length > max) return this.drop("too-large", `a message is over maxMessageBytes (${max})`, from)
    if (isValid(this.settings, message)) return message
    this.router.refuse(
      from,
      { reason: "invalid", detail: `the validator refused the message ${message.id}` },
      message.origin
    )
    return undefined
  }

  private drop(reason: DropReason, detail: string, from: Neighbour): undefined {
    this.router.outputs.events.push(dropped(reason, detail, from.id))
    return undefined
  }
}
