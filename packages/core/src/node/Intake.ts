/** What arrives on a link, on its way to the router: admit, verify, open, validate, accept. */
import type { Arrival } from "../router/Arrival.js"
import { type DropReason, dropped } from "../router/Events.js"
import type { Neighbour } from "../router/Neighbour.js"
import type { Router } from "../router/Router.js"
import type { Seen } from "../router/Seen.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Packet } from "../wire/Packet.js"
import type { Item } from "../wire/Proto.js"
import { isValid, type Message, messagesOf } from "./Message.js"
import type { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"

export class Intake {
  constructor(
    private readonly router: Router<Message>,
    private readonly notary: Notary,
    private readonly settings: Settings
  ) {}

  /**
   * Takes one batch from a neighbour. If signatures are checked asynchronously it returns a promise, which the caller
   * must run; otherwise the work is done on return. Either way the items take effect in their order.
   */
  receive(seen: Seen, from: Neighbour, items: ReadonlyArray<Item>, now: number): Promise<void> | undefined {
    const arrivals = items.map(({ envelope }) => envelope && this.router.admit(seen, from, envelope, now))
    const verdicts = arrivals.map((arrival) => arrival !== undefined && this.notary.verify(arrival.packet))
    const apply = (genuine: ReadonlyArray<unknown>): undefined => {
      for (const [i, item] of items.entries()) {
        const arrival = arrivals[i]
        if (arrival === undefined) this.router.control(seen, from, item, now)
        else if (genuine[i] === true) this.accept(seen, from, arrival, now)
        else this.drop("bad-signature", `a packet was not signed by ${arrival.packet.origin}`, from)
      }
      return undefined
    }
    if (!verdicts.some((verdict) => verdict instanceof Promise)) return apply(verdicts)
    return Promise.all(verdicts).then(apply)
  }

  /** Opens a stored packet again, for ordered delivery after it has waited behind a hole. */
  reread(packet: Packet, from: PeerId): ReadonlyArray<Message> {
    const bundle = this.notary.open(packet)
    return "reason" in bundle ? [] : messagesOf(packet, bundle, from, undefined)
  }

  private accept(seen: Seen, from: Neighbour, arrival: Arrival, now: number): void {
    const { packet, ttl } = arrival
    const readable = this.router.delivers(packet)
    const bundle = readable ? this.notary.open(packet) : { topic: undefined, messages: [] }
    if ("reason" in bundle) {
      this.drop(bundle.reason, bundle.detail, from)
      return
    }
    const messages = messagesOf(packet, bundle, from.id, ttl).map((message) => this.check(message, from))
    this.router.accept(seen, from, arrival, messages, now)
  }

  private check(message: Message, from: Neighbour): Message | undefined {
    const max = this.settings.maxMessageBytes
    if (message.data.length > max) return this.drop("too-large", `a message is over maxMessageBytes (${max})`, from)
    if (isValid(this.settings, message)) return message
    return this.drop("invalid", `the validator refused the message ${message.id}`, from)
  }

  private drop(reason: DropReason, detail: string, from: Neighbour): undefined {
    this.router.outputs.events.push(dropped(reason, detail, from.id))
    return undefined
  }
}
