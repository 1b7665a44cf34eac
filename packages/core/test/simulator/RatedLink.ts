import type { LinkEnd, LinkListener } from "../../src/link/Transport.js"
import { Line } from "../../src/testing/Line.js"
import type { World } from "./SimMachine.js"
import type { SimNode } from "./SimNode.js"

/** One node's end: the node's own session, with no cipher, and the line that it sends into. */
class End {
  /** Bytes a second away from this end. It may be changed at any time. */
  rate = Number.POSITIVE_INFINITY
  other: End = this
  readonly session: LinkListener
  /** Carries frames, and last of all the reason why this end closed. */
  private readonly line = new Line<Uint8Array | LinkEnd>(() => this.rate)
  private carrying = false

  constructor(
    node: SimNode,
    far: SimNode,
    private readonly link: RatedLink,
    private readonly world: World
  ) {
    const push = (item, length) => {
      this.line.push(item, length, link.delay, world.agenda.now)
      this.carry()
      return true
    }
    this.session = node.real.links.attach({
      address: `simulator:${far.id}`,
      dialed: node.dials(far),
      counterpart: () => far.seenBy(node),
      send: (frame) => push(frame, frame.length),
      close: (end) => {
        if (!link.closed) link.endedByItself = end.reason
        link.closed = true
        push(end, 0)
      }
    })
  }

  private carry() {
    const { agenda } = this.world
    const due = this.line.dueAt
    if (this.carrying || due === undefined) return
    this.carrying = true
    agenda.after(Math.max(0, due - agenda.now), () => {
      this.carrying = false
      const item = this.line.shift()
      const { session } = this.other
      if (item !== undefined && !this.link.severed) "reason" in item ? session.closed(item) : session.frame(item)
      this.carry()
    })
  }
}

/**
 * A link with a rate for each direction, and the real logins, window, slices and keep-alive. It costs more than a
 * `SimLink`.
 */
export class RatedLink {
  readonly ends: readonly [End, End]
  closed = false
  severed = false
  /** Why it closed, if nobody cut it. */
  endedByItself: string | undefined

  constructor(
    readonly a: SimNode,
    readonly b: SimNode,
    readonly delay: number,
    private readonly world: World
  ) {
    const [near, far] = [new End(a, b, this, world), new End(b, a, this, world)]
    near.other = far
    far.other = near
    this.ends = [near, far]
  }

  /** As for a `SimLink`. An end also finds out by its own keep-alive. */
  cut(aLearns = 0, bLearns: number = aLearns) {
    this.closed = this.severed = true
    for (const [i, delay] of [aLearns, bLearns].entries()) {
      this.world.agenda.after(delay, () => this.ends[i].session.closed({ reason: "the link was cut" }))
    }
  }
}
