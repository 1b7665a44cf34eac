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
   * If the node has the `history` option, the first subscription that sets this also gets the messages received so far.
   */
  readonly history?: boolean | undefined
}

/** Hands what the router delivers to a node's subscribers, as it arrived or in order. */
export class Subscribers {
  private readonly arrived: Fanout<Message>
  private readonly ordered: Fanout<Message>
  /**
   * With the `history` option, messages can come before the app has subscribed. They wait here for the first
   * subscription with `history`, and are all dropped if they exceed `room` bytes.
   */
  private early: { readonly arrived: Array<Message>; readonly ordered: Array<Message>; room: number } | undefined

  constructor(
    private readonly id: PeerId,
    private readonly outputs: Outputs<Message>,
    { maxSubscriberBytes, history }: Settings,
    private readonly lagged: (missed: number) => void
  ) {
    this.arrived = new Fanout(maxSubscriberBytes, sizeOf, lagged)
    this.ordered = new Fanout(maxSubscriberBytes, sizeOf, lagged)
    this.early = history > 0 ? { arrived: [], ordered: [], room: maxSubscriberBytes } : undefined
  }

  get wantsOrdered(): boolean {
    return this.ordered.active || this.early !== undefined
  }

  subscribe(
    wanted: (message: Message) => boolean,
    { own, ordered, history, onMissed }: Subscription = {}
  ): Effect.Effect<Outlet<Message>, never, Scope.Scope> {
    return Effect.suspend(() => {
      // This node's own messages stay in the outputs until the next turn. Those published before this subscription must
      // not reach it.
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

  /** Takes the messages out of the router's outputs. */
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
      early.room -= sizeOf(message)
    }
    if (early.room >= 0) return
    this.early = undefined
    this.lagged(early.arrived.length)
  }

  end(): void {
    this.arrived.end()
    this.ordered.end()
  }
}
