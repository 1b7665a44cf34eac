/** What arrives on a link, on its way to the router: admit, verify, permit, open, validate, accept. */

import { Malformed } from "../base/Errors.js"
import { after, type Eventually, isPending } from "../base/Eventually.js"
import type { Arrival } from "../router/Arrival.js"
import { type DropReason, dropped } from "../router/Events.js"
import { vouches } from "../router/Grants.js"
import type { Neighbour } from "../router/Neighbour.js"
import type { Router } from "../router/Router.js"
import type { Seen } from "../router/Seen.js"
import type { PeerId } from "../wire/Bytes.js"
import { decodeGrant, type Grant, mayPublish } from "../wire/Grant.js"
import { isBroadcast, type Packet } from "../wire/Packet.js"
import type { Item, Grant as Signed } from "../wire/Proto.js"
import { isValid, type Message, messagesOf } from "./Message.js"
import type { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"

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
  receive(seen: Seen, from: Neighbour, items: ReadonlyArray<Item>, now: number): Promise<void> | undefined {
    const { router, notary } = this
    const claims = items.map(({ envelope, grant }) =>
      envelope ? router.admit(seen, from, envelope, now) : grant && this.admitGrant(grant, from)
    )
    const checked = this.settings.trustRelay === true && from.remote.chosen !== undefined
    const verdicts = claims.map(
      (claim) => claim && ("packet" in claim ? this.verify(claim.packet, checked) : notary.verifyGrant(claim))
    )
    const apply = (genuine: ReadonlyArray<unknown>): undefined => {
      for (const [i, item] of items.entries()) {
        const claim = claims[i]
        if (claim === undefined) router.control(seen, from, item, now)
        else if (genuine[i] !== true) {
          const detail =
            "packet" in claim ? `a packet was not signed by ${claim.packet.origin}` : "a grant is not for this room"
          this.drop("bad-signature", detail, from)
        } else if (!("packet" in claim)) router.grants.add(claim, from, now)
        else if (router.permits(from, claim, now)) this.accept(seen, from, claim, now)
      }
      return undefined
    }
    if (!verdicts.some(isPending)) return apply(verdicts)
    return Promise.all(verdicts).then(apply)
  }

  /** Opens a stored packet again, for ordered delivery after it has waited behind a hole. */
  reread(packet: Packet, from: PeerId): ReadonlyArray<Message> {
    const bundle = this.notary.open(packet)
    return "reason" in bundle ? [] : messagesOf(packet, bundle, from, undefined, this.router.grants.of(packet))
  }

  /** Whether a packet is its origin's. For a direct one to this node, it also waits for the key that opens it. */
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

  private accept(seen: Seen, from: Neighbour, arrival: Arrival, now: number): void {
    const { router } = this
    const { packet, ttl } = arrival
    const grant = router.grants.of(packet)
    const isForAll = isBroadcast(packet.kind)
    // What a relay hands on, it has judged by the rights of that moment. But it cannot see the topics of a private room.
    const judged = vouches(from.remote) && !this.isPrivate
    const limits = isForAll && !judged && grant?.terms.limited ? grant : undefined
    const inspects = isForAll && !this.isPrivate && (limits ?? this.settings.validate) !== undefined
    if (!router.delivers(packet) && !inspects) {
      const isReader = limits !== undefined && !limits.terms.topics?.length
      router.accept(seen, from, arrival, isReader ? [this.forbid(packet, from)] : [], now)
      return
    }
    const bundle = this.notary.open(packet)
    if ("reason" in bundle) {
      this.drop(bundle.reason, bundle.detail, from)
      return
    }
    const messages = messagesOf(packet, bundle, from.id, ttl, grant)
    const forbidden = limits !== undefined && !mayPublish(limits, bundle.topic)
    if (forbidden) this.forbid(packet, from)
    router.accept(
      seen,
      from,
      arrival,
      messages.map((message) => (forbidden ? undefined : this.check(message, from))),
      now
    )
  }

  private forbid({ origin }: Packet, from: Neighbour): undefined {
    this.router.refuse(from, { reason: "forbidden", detail: `${origin} may not publish to that topic` }, origin)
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
