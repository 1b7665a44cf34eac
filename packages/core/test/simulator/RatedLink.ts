import { NativeSession } from "../../src/link/NativeSession.js"
import { SlicePool } from "../../src/link/Slices.js"
import type { LinkEnd } from "../../src/link/Transport.js"
import { Line } from "../../src/testing/Line.js"
import type { Item } from "../../src/wire/Proto.js"
import type { Port, SimNode, World } from "./SimNode.js"

/** The defaults of `Broadcast.layer`. */
const settings = {
  maxFrameBytes: 2 ** 20 + 2 ** 17,
  handshakeTimeout: 10_000,
  keepAlive: 2500,
  linkTimeout: 7500,
  stallTimeout: 10_000,
  maxLinkRate: 32 * 2 ** 20
}

/** One node's end: a production session, past its handshake and with no cipher, and the line that it sends into. */
class End implements Port {
  /** Bytes a second away from this end. It may be changed at any time. */
  rate = Number.POSITIVE_INFINITY
  other: End = this
  readonly session: NativeSession
  private readonly line = new Line<Uint8Array>(() => this.rate)
  private carrying = false
  private state: "opening" | "open" | "over" = "opening"
  private timerAt = Number.POSITIVE_INFINITY

  constructor(
    readonly node: SimNode,
    private readonly link: RatedLink,
    private readonly world: World
  ) {
    const send = (frame: Uint8Array) => {
      this.line.push(frame, frame.length, link.delay, world.agenda.now)
      this.carry()
      return true
    }
    this.session = new NativeSession(
      { address: "simulator", dialed: true, send, close: () => {} },
      {
        settings,
        slicePool: new SlicePool(2 ** 26),
        now: () => node.now,
        wake: this.wake,
        malformed: (_, what) => {
          throw new Error(what)
        }
      }
    )
  }

  get writable() {
    return this.session.writable
  }

  get roundTrip() {
    return 2 * this.link.delay
  }

  get pace() {
    return this.session.pace
  }

  send(items: ReadonlyArray<Item>, more: boolean) {
    this.session.write(items, this.node.now, more)
  }

  close(end: LinkEnd) {
    this.session.close(end)
  }

  private readonly wake = () => this.node.input((now) => this.turn(now))

  private turn(now: number) {
    const { session, node } = this
    if (this.state === "over") return
    if (this.state === "opening" && session.remote !== undefined) {
      this.state = "open"
      node.open(this, session.remote, now)
    }
    for (let items = session.take(now); items !== undefined; items = session.take(now)) node.take(this, items, now)
    const at = Math.max(session.tick(now), now + 1)
    if (session.end !== undefined) {
      this.state = "over"
      this.link.endedByItself ??= this.link.closed ? undefined : session.end.reason
      this.link.closed = true
      node.detach(this, session.end)
    } else if (at < this.timerAt || this.timerAt <= now) {
      this.timerAt = at
      node.timer(at, this.wake)
    }
  }

  private carry() {
    const { agenda } = this.world
    const due = this.line.dueAt
    if (this.carrying || due === undefined) return
    this.carrying = true
    agenda.after(Math.max(0, due - agenda.now), () => {
      this.carrying = false
      const frame = this.line.shift()
      if (frame !== undefined && !this.link.severed) this.other.session.frame(frame)
      this.carry()
    })
  }
}

/** A link with a rate for each direction, and the real window, slices and keep-alive. It costs more than a `SimLink`. */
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
    const [near, far] = [new End(a, this, world), new End(b, this, world)]
    near.other = far
    far.other = near
    this.ends = [near, far]
    for (const end of this.ends) {
      end.session.secure(end.other.node.remoteFor(end.node), undefined)
      end.session.accept()
    }
  }

  /** As for a `SimLink`. An end also finds out by its own keep-alive. */
  cut(aLearns = 0, bLearns: number = aLearns) {
    this.closed = this.severed = true
    for (const [i, delay] of [aLearns, bLearns].entries()) {
      this.world.agenda.after(delay, () => this.ends[i].session.closed({ reason: "the link was cut" }))
    }
  }
}
