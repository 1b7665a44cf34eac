/**
 * A node's main loop, of which one pass is called a turn. A link, a publisher or a timer asks for a turn, and the
 * scheduler (`Machine`) then calls the method `turn`, which moves data through these steps:
 *
 *     links -> admit -> verify -> accept -> outbox -> sign -> links, subscribers
 *
 * One turn handles everything that has arrived since the previous turn, so that many packets share the cost of setting
 * timers and writing to links.
 */

import * as Effect from "effect/Effect"
import { NodeStopped, printable } from "../base/Errors.js"
import { after, type Eventually, inSequence } from "../base/Eventually.js"
import type { Time } from "../base/Time.js"
import type { Local } from "../link/Handshake.js"
import type { Session } from "../link/Session.js"
import type { LinkEnd } from "../link/Transport.js"
import { wentStale } from "../router/Events.js"
import type { Outbox } from "../router/queue/Outbox.js"
import type { Router } from "../router/Router.js"
import type { Intake } from "./Intake.js"
import type { Links } from "./Links.js"
import type { Machine } from "./Machine.js"
import type { Message } from "./Message.js"
import type { TurnTaker } from "./Node.js"
import type { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"
import type { Publisher } from "./Publisher.js"
import type { Refusals } from "./Refusals.js"
import type { Waking } from "./Waking.js"

/** The parts of a node that its main loop works with. `Assembly.ts` makes them. */
export interface Parts {
  readonly settings: Settings
  readonly local: Local
  readonly time: Time
  readonly machine: Machine
  readonly waking: Waking
  readonly links: Links
  readonly intake: Intake
  readonly refusals: Refusals
  readonly router: Router<Message>
  readonly notary: Notary
  readonly outbox: Outbox
  readonly publisher: Publisher
  /** The services, such as presence, that are called at the end of each pass of the main loop. */
  readonly services: Array<TurnTaker>
  /**
   * Whether the node has a login but no link yet. In that state, `publish` waits for a relay to say what the login
   * allows.
   */
  readonly awaitsFirstLogin: () => boolean
  /** Hands the messages and events that the router has produced to the app. */
  readonly deliver: () => void
  /** Ends all the streams that the app reads from the node. */
  readonly endStreams: () => void
}

export class Driver {
  constructor(private readonly parts: Parts) {}

  /**
   * One pass of the node's main loop: handles all input that has arrived and all timers that are due. It returns a
   * promise only on platforms that sign and verify asynchronously, as browsers do.
   */
  turn(): Eventually<undefined> {
    const { time, waking, local, router, machine, links, refusals } = this.parts
    const now = time.now()
    waking.check(now)
    if (local.authority !== undefined) router.grants.setDate(machine.date(), now)
    const read = inSequence(links.due(now), (session) => this.read(session, now))
    const answered = after(read, () => refusals.answer(now))
    return after(answered, () => after(this.issue(now), () => this.finish(now)))
  }

  /**
   * Stops the node permanently. Its links close, and waiting calls fail with `error`. Each stream that the app reads
   * ends after delivering what is already in its queue.
   */
  stop(error: NodeStopped, end: LinkEnd): void {
    const { publisher, links, services, router, time } = this.parts
    publisher.stop(error)
    links.close(end)
    // Run the services once more, so that they see the messages delivered since they last ran. A service may report
    // events when it is ended, so call `deliver` afterwards to pass those events to the app.
    for (const service of services) service.turn(time.now(), router.outputs.delivered)
    for (const service of services.splice(0)) service.end()
    this.parts.deliver()
    this.parts.endStreams()
  }

  /** Reads and processes everything that has arrived on one link. */
  private read(session: Session, now: number): Eventually<undefined> {
    const { links, intake } = this.parts
    const neighbour = links.neighbourOf(session)
    for (let items = neighbour && session.take(now); neighbour && items; items = session.take(now)) {
      const pending = intake.receive(neighbour, items, now)
      if (pending !== undefined) return pending.then(() => this.read(session, now))
    }
    links.settle(session, now)
    return undefined
  }

  /** Signs and sends this node's pending presence updates, and then the messages that are queued in its outbox. */
  private issue(now: number): Eventually<undefined> {
    const { router, notary, outbox, publisher, refusals } = this.parts
    const { records } = router
    const drafts = records.own.drafts(now, records.linked)
    if (drafts.length === 0 && outbox.bytes === 0) return undefined
    const issued = inSequence(drafts.values(), (draft) =>
      after(notary.issue(draft), (packet) => records.originate(packet))
    )
    return after(issued, () => {
      if (outbox.bytes === 0) return undefined
      const bundles = outbox.take((draft) => router.hasRoom(draft, now), router.timeline.elapsed(now))
      return inSequence(bundles, (draft) =>
        publisher.isForbidden(draft)
          ? refusals.forbid(draft, now)
          : after(notary.bundle(draft), (packet) => router.originate(packet, draft, now))
      )
    })
  }

  /**
   * The last, synchronous part of a pass of the main loop. It runs the timers, writes to the links, calls the services,
   * and delivers messages to subscribers.
   */
  private finish(now: number): undefined {
    const { links, router, publisher, outbox, services, waking, machine, settings, time } = this.parts
    const { records } = router
    if (outbox.stale > 0) router.outputs.events.push(wentStale(outbox.stale, undefined))
    outbox.stale = 0
    const deadline = router.tick(now)
    links.pump(now)
    router.confirmations.settle()
    publisher.advance()
    if (outbox.bytes > 0 && outbox.isReady((draft) => router.hasRoom(draft, now))) machine.wake()
    let next = Math.min(deadline, links.deadline, router.timeline.fromElapsed(outbox.deadline))
    for (const service of services) next = Math.min(next, service.turn(now, router.outputs.delivered))
    waking.dueAt = Math.max(now, next)
    if (this.parts.awaitsFirstLogin()) next = Math.min(next, settings.handshakeTimeout)
    machine.wakeAt(next, time)
    this.parts.deliver()
    if (records.own.defeated && publisher.stopped === undefined) {
      const message = "Another node runs with this node's identity, so this one has stopped; give each its own seed."
      this.stop(new NodeStopped({ reason: "identity-conflict", message }), { reason: message, permanent: true })
      machine.fork(Effect.logError(message))
    } else if (links.refusal !== undefined && publisher.stopped === undefined) {
      const message = `The node was refused for good: ${printable(links.refusal.reason)}.`
      this.stop(new NodeStopped({ reason: "refused", message }), links.refusal)
    }
  }
}
