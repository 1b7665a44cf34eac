import * as Effect from "effect/Effect"
import { ask } from "../base/Answer.js"
import { printable } from "../base/Errors.js"
import type { Gate } from "../link/Gate.js"
import { handshake, type Local, turnAway } from "../link/Handshake.js"
import { LegacySession } from "../link/LegacySession.js"
import { NativeSession } from "../link/NativeSession.js"
import type { Remote } from "../link/Remote.js"
import type { Session, SessionHost, SessionMaker } from "../link/Session.js"
import type { SlicePool } from "../link/Slices.js"
import type { Link, LinkEnd, LinkHost, LinkListener } from "../link/Transport.js"
import { dropped } from "../router/Events.js"
import type { Neighbour } from "../router/queue/Neighbour.js"
import type { Router } from "../router/Router.js"
import { toHex } from "../wire/Bytes.js"
import type { Lines } from "./Lines.js"
import type { Machine } from "./Machine.js"
import { type LinkInfo, type Node, NodeKey } from "./Node.js"

/** Link timers are rounded up to a multiple of this many milliseconds, so that many links are handled in one pass. */
const TIMER_GRAIN = 100

interface Attached {
  neighbour: Neighbour | undefined
  /**
   * Interrupts the fiber that runs the link's handshake and then any ongoing login work, such as renewals. This field
   * is cleared when the fiber finishes, so that the fiber's memory can be freed.
   */
  cancel: (() => void) | undefined
}

export interface LinksHost {
  readonly node: Node
  readonly local: Local
  readonly router: Router<unknown>
  readonly lines: Lines
  readonly slicePool: SlicePool
  /**
   * The login check for a new neighbour that speaks floodmesh's own protocol. It runs after the app's `authenticate`
   * hook has accepted the neighbour.
   */
  readonly gate: Gate
  readonly machine: Machine
  /** Called just before a link opens. */
  readonly opening: (remote: Remote) => void
  readonly peersChanged: () => void
}

/**
 * Manages a node's links, from when a transport hands one over until it closes. For each link it connects the
 * `Session`, which speaks the wire protocol, to the `Neighbour`, which represents the link in the router.
 */
export class Links implements LinkHost {
  readonly room: string
  readonly [NodeKey]: Node
  readonly inbox: string
  readonly maxFrameBytes: number
  readonly debug: LinkHost["debug"]
  private readonly sessions = new Map<Session, Attached>()
  private readonly byNeighbour = new Map<Neighbour, Session>()
  /** The links that have new input or a due timer, to be handled in the next pass of the node's main loop. */
  private readonly stirred: Array<Session> = []
  private nextTick = Number.POSITIVE_INFINITY
  private ended: LinkEnd | undefined
  /**
   * The reason to give for refusing new links. It is set while the user is away from the browser page, and also after
   * the node has closed.
   */
  private paused: LinkEnd | undefined
  private readonly resumption = Effect.unsafeMakeLatch()
  readonly resumed: Effect.Effect<void> = this.resumption.await
  private readonly sessionHost: SessionHost
  /** Whether any dial or handshake has failed so far. */
  hasFailed = false
  private gaveUpFor: LinkEnd | undefined

  constructor(private readonly host: LinksHost) {
    this[NodeKey] = host.node
    this.room = host.local.room
    this.inbox = toHex(host.local.run)
    this.maxFrameBytes = host.node.settings.maxFrameBytes
    this.debug = host.node.debug
    this.sessionHost = {
      settings: host.node.settings,
      slicePool: host.slicePool,
      time: host.node.time,
      wake: (session) => {
        this.stir(session)
        host.machine.wake()
      },
      malformed: (session, what) => host.node.report(dropped("malformed", printable(what), session.remote?.id))
    }
  }

  readonly attach = (link: Link & SessionMaker<Local>): LinkListener => {
    const refusal = this.refusalOf(link)
    if (refusal !== undefined) {
      this.dialFailed(link.address, refusal)
      return turnAway(link, refusal)
    }
    this.debug?.(`starting the handshake with ${link.address}`)
    const { local } = this.host
    const session =
      link.session?.(this.sessionHost, local, (more) => !this.refusalOf(more.link) && this.add(more)) ??
      (link.kind === "legacy"
        ? new LegacySession(link, this.sessionHost, local.identity.publicKey)
        : new NativeSession(link, this.sessionHost))
    this.add(session)
    return session
  }

  readonly willDial = (address: string): void => this.host.lines.expect(address)

  readonly dialFailed = (address: string, { reason, permanent = false }: LinkEnd): void => {
    this.debug?.(`no link to ${address}: ${reason}`)
    this.hasFailed = true
    this.host.lines.ended(undefined, address, { reason: printable(reason), permanent })
    this.host.node.report({ _tag: "LinkFailed", address: printable(address), reason: printable(reason), permanent })
  }

  readonly gaveUp = (end: LinkEnd): void => {
    const { relay, tokenProof } = this.host.local
    // A member stops once its transport has given up dialling and its last link has closed. A relay's nodes keep
    // running, because clients can still dial in to them.
    if (!relay && tokenProof === undefined) this.gaveUpFor = end
    this.host.machine.wake()
  }

  get hasGivenUp(): boolean {
    return this.gaveUpFor !== undefined
  }

  /**
   * The reason why the transports gave up dialling for good. It is undefined until they have given up and the node's
   * last link has closed.
   */
  get refusal(): LinkEnd | undefined {
    return this.sessions.size === 0 ? this.gaveUpFor : undefined
  }

  /** Runs a link's timers, and removes the link if it has ended. Call it after reading the link's input. */
  settle(session: Session, now: number): void {
    if (!this.sessions.has(session)) return
    const next = session.tick(now)
    if (session.end !== undefined && session.spent) this.retire(session, session.end)
    else {
      session.dueAt = Math.ceil(Math.max(next, now + 1) / TIMER_GRAIN) * TIMER_GRAIN
      this.nextTick = Math.min(this.nextTick, session.dueAt)
    }
  }

  /** The sessions that have new input or a timer that is due. The caller must call `settle` for each. */
  due(now: number): Iterator<Session> {
    if (now >= this.nextTick) {
      this.nextTick = Number.POSITIVE_INFINITY
      for (const session of this.sessions.keys()) {
        if (session.dueAt <= now) this.stir(session)
        else this.nextTick = Math.min(this.nextTick, session.dueAt)
      }
    }
    return this.stirred.splice(0).values()
  }

  /**
   * Returns the `Neighbour` that represents this session's link in the router, or undefined during the handshake. The
   * first call after the handshake creates the `Neighbour`, by opening the link in the router.
   */
  neighbourOf(session: Session): Neighbour | undefined {
    const state = this.sessions.get(session)
    session.isStirred = false
    if (state !== undefined && session.remote !== undefined) state.neighbour ??= this.open(session, session.remote)
    if (state?.neighbour !== undefined) state.neighbour.roundTrip = session.roundTrip
    return state?.neighbour
  }

  get list(): Array<LinkInfo> {
    return [...this.byNeighbour].flatMap(([{ id, remote }, { link }]) =>
      remote.role === "bus" ? [] : { peer: id, address: printable(link.address), direct: !remote.isRelay }
    )
  }

  /** How many links are in their handshake. */
  get handshakes(): number {
    return this.sessions.size - this.byNeighbour.size
  }

  get deadline(): number {
    return this.nextTick
  }

  /** Closes the links that the router wants closed. Then sends queued data on the other links, until each is full. */
  pump(now: number): void {
    const { ready, cuts } = this.host.router.neighbours
    for (const [neighbour, end] of cuts) this.byNeighbour.get(neighbour)?.close(end)
    if (cuts.size > 0) cuts.clear()
    for (const neighbour of ready) {
      // If this neighbour is reached through a message broker, first send the packets queued for the broker's shared
      // channel. Otherwise a control message to this neighbour could overtake the packets that it refers to.
      if (neighbour.bus !== undefined) this.drain(neighbour.bus, now)
      this.drain(neighbour, now)
    }
  }

  /** Closes every link, and refuses all new links from now on. */
  close(end: LinkEnd): void {
    this.ended ??= end
    this.pause(end)
  }

  /**
   * Resumes after a call of `pause`, or after the machine has slept. It checks whether each open link still works,
   * accepts new links again, and tells the transports to redial. `alive` is called for each link that still works.
   */
  resume(alive: (remote: Remote | undefined) => void): void {
    this.paused = undefined
    for (const session of this.sessions.keys()) session.test(() => alive(session.remote), this.host.node.time.now())
    this.resumption.unsafeOpen()
    this.resumption.unsafeClose()
  }

  get isPaused(): boolean {
    return this.paused !== undefined
  }

  /** Closes every link, and turns away new ones until `resume`. */
  pause(end: LinkEnd): void {
    this.paused = end
    this.cutAll(end)
  }

  /** Closes every link, and discards any received data that has not been read yet. */
  cutAll(end: LinkEnd): void {
    for (const session of this.sessions.keys()) {
      session.close(end)
      this.retire(session, end)
    }
  }

  private stir(session: Session): void {
    if (!session.isStirred) this.stirred.push(session)
    session.isStirred = true
  }

  private add(session: Session): true {
    const { local, machine } = this.host
    const state: Attached = { neighbour: undefined, cancel: undefined }
    if (session instanceof NativeSession) {
      const opening = Effect.zipRight(Effect.yieldNow(), handshake(session, local, this.gate, machine.introduce))
      state.cancel = machine.fork(
        Effect.map(opening, () => {
          state.cancel = undefined
        })
      )
    }
    this.sessions.set(session, state)
    this.sessionHost.wake(session)
    return true
  }

  private drain(neighbour: Neighbour, now: number): void {
    const session = this.byNeighbour.get(neighbour)
    while (session?.writable && neighbour.waiting > 0) {
      const items = neighbour.pull(now, session.pace)
      if (items.length > 0) session.write(items, now, neighbour.waiting > 0)
    }
  }

  private refusalOf(link: Link): LinkEnd | undefined {
    const { maxLinks } = this.host.node.settings
    if (this.ended ?? this.paused) return this.ended ?? this.paused
    if (this.sessions.size >= maxLinks) return { reason: `the node is at its limit of ${maxLinks} links` }
    if (this.host.local.spectator && (link.kind ?? "native") !== "native") {
      return { reason: "a spectator links only to relays", permanent: true }
    }
    if (link.kind !== "legacy") return undefined
    if (this.room.startsWith("~")) return { reason: "a legacy link cannot enter a private room", permanent: true }
    return this.host.node.settings.login === undefined
      ? undefined
      : { reason: "a legacy link has no login", permanent: true }
  }

  private readonly gate: Gate = (entrant) => {
    const { remote, link } = entrant
    const hook = this.host.node.settings.authenticate
    if (hook === undefined || remote.isTrusted) return this.host.gate(entrant)
    return ask(() => hook({ id: remote.id, address: link.address, room: this.room })).pipe(
      Effect.tapErrorCause((cause) => Effect.logWarning("authenticate failed", cause)),
      Effect.catchAllCause(() => Effect.fail<LinkEnd>({ reason: "authenticate failed; try again" })),
      Effect.flatMap((welcome) =>
        welcome ? this.host.gate(entrant) : Effect.fail({ reason: "authenticate refused this peer", permanent: true })
      )
    )
  }

  private open(session: Session, remote: Remote): Neighbour {
    const { link } = session
    this.host.opening(remote)
    const bus = session.bus && this.sessions.get(session.bus)?.neighbour
    const neighbour = this.host.router.open(remote, this.host.node.time.now(), bus)
    this.byNeighbour.set(neighbour, session)
    this.debug?.(`handshake accepted by ${link.address}`)
    if (remote.isRelay && !remote.supports.database) this.debug?.("the relay has no database, so it keeps no journals")
    link.opened?.()
    if (remote.role === "bus") return neighbour
    this.host.lines.opened(neighbour, link.address)
    this.host.node.report({ _tag: "LinkUp", peer: remote.id, address: printable(link.address) })
    this.host.peersChanged()
    return neighbour
  }

  private retire(session: Session, end: LinkEnd): void {
    const { neighbour, cancel } = this.sessions.get(session) ?? {}
    this.sessions.delete(session)
    cancel?.()
    // Close the session even if the other end closed it first, to free any partly received packets.
    session.close(end)
    session.link.close(end)
    if (neighbour !== undefined) {
      this.byNeighbour.delete(neighbour)
      this.host.router.close(neighbour, this.host.node.time.now(), {
        goodbye: end.goodbye,
        roundTrip: session.roundTrip
      })
    }
    if (neighbour === undefined || neighbour.remote.role === "bus") {
      if (!this.paused && session instanceof NativeSession && session.greetedAt === undefined) {
        this.debug?.("the other end has not greeted; is it a floodmesh relay?")
      }
      const { link, waitsFor } = session
      const isSlow = waitsFor !== undefined && !end.permanent && !this.paused
      this.dialFailed(link.address, isSlow ? { reason: `${end.reason}, while waiting for ${waitsFor}` } : end)
      return
    }
    this.debug?.(`lost the link to ${session.link.address}: ${end.reason}`)
    const address = printable(session.link.address)
    this.host.lines.ended(neighbour, session.link.address, { ...end, reason: printable(end.reason) })
    this.host.node.report({
      _tag: "LinkDown",
      peer: neighbour.id,
      address,
      reason: printable(end.reason),
      permanent: end.permanent === true
    })
    this.host.peersChanged()
  }
}
