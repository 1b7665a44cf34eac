import { Malformed } from "../../src/base/Errors.js"
import { opened } from "../../src/link/Remote.js"
import { Session } from "../../src/link/Session.js"
import type { LinkEnd } from "../../src/link/Transport.js"
import { Kind } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import type { World } from "./SimMachine.js"
import type { SimNode } from "./SimNode.js"

export interface Traffic {
  frames: number
  /** Encoded frames before encryption. It stays 0 without `countBytes`. */
  bytes: number
  /** Messages carried: a bundle counts for as many as it holds. */
  copies: number
}

const copiesIn = ({ envelope }: Proto.Item): number => {
  const fields = envelope?.packet && Proto.Packet.decode(envelope.packet)
  if (fields === undefined || fields instanceof Malformed) return 0
  return (fields.kind ?? Kind.plain) <= Kind.transient ? (fields.count ?? 1) : 0
}

/** A node's end of a link that needs no handshake, window or keep-alive, and whose frames are never encoded. */
class BareSession extends Session {
  constructor(
    link,
    host,
    private readonly out: Direction
  ) {
    super(link, host)
    this.remote = opened(out.to.seenBy(out.from))
  }

  get writable() {
    return this.out.writable && this.end === undefined
  }

  get roundTrip() {
    return 2 * this.out.link.delay
  }

  receive(items) {
    this.enqueue(items, 0, Number.POSITIVE_INFINITY)
  }

  decode(items) {
    return items
  }

  write(items) {
    this.out.send(items)
  }

  test(alive) {
    this.out.test(alive)
  }

  tick() {
    return Number.POSITIVE_INFINITY
  }
}

/** One direction of a link, and what was sent into it, whether or not it arrived. */
export class Direction implements Traffic {
  /** The sending node's end. */
  readonly session: Session
  frames = 0
  bytes = 0
  copies = 0
  writable = true
  /** Sees each frame as it is sent. */
  tap: ((items: ReadonlyArray<Proto.Item>) => void) | undefined

  constructor(
    readonly link: SimLink,
    readonly from: SimNode,
    readonly to: SimNode,
    private readonly world: World
  ) {
    const wire = { address: "simulator", close: (end) => link.close(from, end) }
    this.session = from.real.links.attach({ ...wire, session: (host) => new BareSession(wire, host, this) })
  }

  send(items: ReadonlyArray<Proto.Item>): void {
    const { link, world } = this
    this.frames++
    for (const item of items) this.copies += copiesIn(item)
    if (world.countBytes) this.bytes += Proto.Frame.encode({ batch: { items } }).length
    this.tap?.(items)
    if (link.closed) return
    world.agenda.after(link.delay, () => {
      if (!link.severed) link.from(this.to).session.frame(items)
    })
  }

  test(alive: () => void): void {
    this.world.agenda.after(2 * this.link.delay, () => this.link.closed || alive())
  }

  /** The link is full in this direction until `resume`. */
  pause(): void {
    this.writable = false
  }

  resume(): void {
    this.writable = true
    this.from.real.wake()
  }
}

/** A link with a fixed delay and no limit on its rate. It is open at both ends from the moment that it is made. */
export class SimLink {
  readonly directions: readonly [Direction, Direction]
  /** It takes no more frames. */
  closed = false
  /** Frames in flight are lost too. */
  severed = false

  constructor(
    readonly a: SimNode,
    readonly b: SimNode,
    readonly delay: number,
    private readonly world: World
  ) {
    this.directions = [new Direction(this, a, b, world), new Direction(this, b, a, world)]
  }

  /** The direction in which `node` sends. */
  from(node: SimNode): Direction {
    return this.directions[node === this.a ? 0 : 1]
  }

  /** Breaks the link now. Each end goes on sending into it until it learns, so many milliseconds later. */
  cut(aLearns = 0, bLearns: number = aLearns): void {
    this.closed = this.severed = true
    this.tell(this.a, aLearns, { reason: "the link was cut" })
    this.tell(this.b, bLearns, { reason: "the link was cut" })
  }

  /** An orderly close by one end. The other learns of it after the frames already sent. */
  close(by: SimNode, end: LinkEnd): void {
    if (!this.closed) this.tell(this.from(by).to, this.delay, end)
    this.closed = true
  }

  private tell(node: SimNode, delay: number, end: LinkEnd): void {
    this.world.agenda.after(delay, () => this.from(node).session.left(end))
  }
}
