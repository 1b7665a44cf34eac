import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Fanout, type Outlet, type Reading } from "../base/Fanout.js"
import type { Outputs } from "../router/Outputs.js"
import type { PeerId } from "../wire/Bytes.js"
import { type Message, sizeOf } from "./Message.js"
import type { Settings } from "./Options.js"

export interface Subscription extends Pick<Reading<Message>, "onMissed"> {
  readonly own?: boolean | undefined
  readonly ordered?: boolean | undefined
  /**
   * Asks for the messages that arrived before the subscription began. It works only if the node has the `history`
   * option, and only for the first subscription that asks.
   */
  readonly history?: boolean | undefined
}

/**
 * Passes messages from the router to the node's subscribers. Each subscriber gets them either in the order of arrival
 * or in the order in which their sender published them.
 */
export class Subscribers {
  private readonly arrived: Fanout<Message>
  private readonly ordered: Fanout<Message>
  /**
   * With the `history` option, messages can arrive before the app has subscribed. They are buffered here for the first
   * subscription that asks for history. `bytesLeft` is how many more bytes the buffer may take. If the messages exceed
   * that, the whole buffer is dropped.
   */
  private early: { readonly arrived: Array<Message>; readonly ordered: Array<Message>; bytesLeft: number } | undefined

  constructor(
    private readonly id: PeerId,
    private readonly outputs: Outputs<Message>,
    { maxSubscriberBytes, history }: Settings,
    private readonly lagged: (missed: number) => void
  ) {
    this.arrived = new Fanout(maxSubscriberBytes, sizeOf, lagged)
    this.ordered = new Fanout(maxSubscriberBytes, sizeOf, lagged)
    this.early = history > 0 ? { arrived: [], ordered: [], bytesLeft: maxSubscriberBytes } : undefined
  }

  get wantsOrdered(): boolean {
    return this.ordered.active || this.early !== undefined
  }

  subscribe(
    wanted: (message: Message) => boolean,
    { own, ordered, history, onMissed }: Subscription = {}
  ): Effect.Effect<Outlet<Message>, never, Scope.Scope> {
    return Effect.suspend(() => {
      // Messages that this node has just published wait in `outputs.delivered` until the main loop next runs. Remember
      // the messages that are there now, because they predate this subscription and must not reach it.
      const earlier = new WeakSet(history && this.early ? [] : this.outputs.delivered)
      const filter = (message: Message): boolean =>
        wanted(message) && (message.origin !== this.id || (own === true && !earlier.has(message)))
      const kind = ordered ? "ordered" : "arrived"
      return this[kind].subscribe({ filter, onMissed }, () => {
        if (!history) return []
        const first = this.early?.[kind] ?? []
        this.early = undefined
        return first
      })
    })
  }

  /** Moves the messages that the router has delivered into the subscribers' queues. */
  deliver(): void {
    if (this.outputs.delivered.length + this.outputs.ordered.length === 0) return
    const arrived = this.outputs.delivered.splice(0)
    const ordered = this.outputs.ordered.splice(0)
    this.arrived.push(arrived)
    this.ordered.push(ordered)
    const { early } = this
    if (early === undefined) return
    for (const message of ordered) early.ordered.push(message)
    for (const message of arrived) {
      early.arrived.push(message)
      early.bytesLeft -= sizeOf(message)
    }
    if (early.bytesLeft >= 0) return
    this.early = undefined
    this.lagged(early.arrived.length)
  }

  end(): void {
    this.arrived.end()
    this.ordered.end()
  }
}
