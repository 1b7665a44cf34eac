/**
 * A bus: a broker's channel, which this file turns into a link to each other node on it (a member of the bus).
 *
 * A live packet is sent once, to all. Members find each other by heartbeats, and each pair keeps a link of its own for
 * control messages and catch-up, by frames addressed to the other's `LinkHost.inbox`. A broker may lose frames, so each
 * frame says how many came before it. A loss ends the pair's link, and the new one catches up as any new link does.
 *
 * There is no handshake and no link cipher: the broker decides who may be here. Packets are still signed and sealed. Each
 * frame of a relay says whether it asks for logins, and relays that disagree on that do not link.
 */
import { Malformed } from "../base/Errors.js"
import { Lru } from "../base/Lru.js"
import { randomBytes } from "../crypto/Platform.js"
import { BusFrame } from "../wire/BusFrame.js"
import { compact, EMPTY, equalBytes, toHex, toPeerId } from "../wire/Bytes.js"
import * as Proto from "../wire/Proto.js"
import type { Local } from "./Handshake.js"
import { describe, opened, type Remote } from "./Remote.js"
import { FRAME_COST, Session, type SessionHost, type SessionMaker } from "./Session.js"
import type { Link, LinkEnd } from "./Transport.js"

/**
 * The most bytes queued from one node on a broker's channel. With no flow control, it must hold all that comes between
 * two turns of the driver.
 */
const MAX_UNREAD_BYTES = 32 * 2 ** 20
/** The most bytes queued from all nodes, in all of a relay's rooms together. */
const MAX_TOTAL_UNREAD_BYTES = 2 * MAX_UNREAD_BYTES

/** How many bytes are queued for each identity. A relay's rooms share one. */
const unreadBy = new WeakMap<Local["identity"], { bytes: number }>()

type Logins = Pick<BusFrame, "logins" | "authority">

const loginsOf = ({ authority }: Local): Logins => ({
  logins: authority?.guards,
  authority: authority?.guards ? authority.key.publicKey.subarray(0, 8) : undefined
})

/** Why two relays may not share rooms, if there is a reason. A member or an older relay says nothing, and is accepted. */
const conflictOf = (ours: Logins, theirs: Logins): string | undefined => {
  if (ours.logins === undefined || theirs.logins === undefined) return undefined
  if (ours.logins !== theirs.logins) return "only one of the relays asks for logins"
  return equalBytes(ours.authority ?? EMPTY, theirs.authority ?? EMPTY)
    ? undefined
    : "the relays do not have the same token"
}

/**
 * Describes a node on a broker's channel. With no handshake it cannot say since when it wants messages, so it is
 * offered all that this node holds, and tells by the packets' ages which are from before its start.
 */
const remoteOf = (medium: "bus" | "bus-member", frame: BusFrame, local: Local): Remote => {
  const { id = EMPTY, run = EMPTY, relay: isRelay, refusals = false } = frame
  const evidence = { id: toPeerId(id), run: toHex(run), since: Number.NEGATIVE_INFINITY, medium, isRelay }
  const database = frame.database === undefined ? undefined : { id: frame.database, maxEntryBytes: 0 }
  return opened(describe(evidence, local.relay), { refusals, database })
}

/** The link to one other node on the bus. */
class Member extends Session {
  /** Names this attempt at a link, so that frames of an earlier one are told apart. */
  readonly name = randomBytes(8)
  /** The other end's `name` for this link, once it is known. */
  theirs: Uint8Array | undefined
  heardAt = this.began
  /** How many frames this neighbour has sent to the whole channel. Each frame carries the count, so a loss shows. */
  broadcasts = 0
  /** How many batches this neighbour has sent to this node alone. It is checked in the same way. */
  received = 0
  private sent = 0
  private sentAtBeat = 0
  /** This link's part of `bus.allUnread`. */
  private unreadBytes = 0

  constructor(
    override readonly bus: Bus,
    private readonly run: string,
    forget: (member: Member) => void
  ) {
    super({ address: bus.link.address, send: () => true, close: () => forget(this) }, bus.host)
  }

  override get writable(): boolean {
    return this.end === undefined && this.bus.writable
  }

  /** Sends a frame with no batch, which gives the other end the link's names and the count of batches sent. */
  greet(): void {
    this.bus.emit({ link: this.name, yours: this.theirs, batches: this.sent, refusals: true }, this.run)
  }

  /** At each heartbeat, follows any new batches with an empty frame, whose count shows if the last of them was lost. */
  beat(): void {
    if (this.sent > this.sentAtBeat) this.greet()
    this.sentAtBeat = this.sent
  }

  write(items: ReadonlyArray<Proto.Item>): void {
    const batch = Proto.Batch.encode({ items })
    this.bus.emit({ link: this.name, yours: this.theirs, batches: this.sent++, batch, refusals: true }, this.run)
  }

  override tick(now: number): number {
    const { keepAlive, linkTimeout } = this.host.settings
    const patience = this.remote === undefined ? keepAlive : linkTimeout
    if (now >= this.heardAt + patience) this.close({ reason: `the link was silent for ${patience} ms` })
    return this.heardAt + patience
  }

  receive(batch: Uint8Array): void {
    const cost = batch.length + FRAME_COST
    // The link that replaces this one fetches what was dropped.
    if (this.bus.allUnread.bytes > MAX_TOTAL_UNREAD_BYTES) this.close({ reason: "too much from the bus is unread" })
    else this.enqueue(batch, cost, MAX_UNREAD_BYTES)
    if (this.end === undefined) this.count(cost)
  }

  override take(now: number): ReadonlyArray<Proto.Item> | undefined {
    this.count(-(this.unread.peek()?.cost ?? 0))
    return super.take(now)
  }

  override close(end: LinkEnd): void {
    this.count(-this.unreadBytes)
    super.close(end)
  }

  private count(bytes: number): void {
    this.unreadBytes += bytes
    this.bus.allUnread.bytes += bytes
  }
}

/**
 * The session of the channel itself. It sends to all members at once, and hands each arriving frame to its `Member`.
 */
class Bus extends Session {
  readonly allUnread: { bytes: number }
  private readonly logins: Logins
  private readonly members = new Map<string, Member>()
  /** The runs whose refusal has been reported. */
  private refused: Lru<string, true> | undefined
  private broadcasts = 0
  private beatAt = Number.NEGATIVE_INFINITY

  constructor(
    link: Link,
    host: SessionHost,
    private readonly local: Local,
    private readonly adopt: (session: Session) => boolean,
    private readonly send: BusChannel["send"]
  ) {
    super(link, host)
    this.remote = remoteOf("bus", {}, local)
    this.logins = loginsOf(local)
    this.allUnread = unreadBy.get(local.identity) ?? { bytes: 0 }
    unreadBy.set(local.identity, this.allUnread)
  }

  write(items: ReadonlyArray<Proto.Item>): void {
    this.emit({ batch: Proto.Batch.encode({ items }) })
  }

  emit(frame: BusFrame, to?: string): void {
    if (this.end !== undefined) return
    const { identity, run, relay } = this.local
    const broadcasts = to === undefined ? this.broadcasts++ : this.broadcasts
    const id = identity.publicKey
    // The first frame for one inbox opens the link, and it is the only one from which the database is read.
    const database = frame.batches === 0 ? this.local.database?.id : undefined
    const bytes = BusFrame.encode({
      ...frame,
      ...this.logins,
      database,
      version: Proto.VERSION,
      id,
      run,
      relay,
      broadcasts
    })
    this.transmit(bytes, this.host.time.now(), () => this.send(bytes, to))
  }

  override tick(now: number): number {
    const { keepAlive } = this.host.settings
    if (now >= this.beatAt + keepAlive) {
      this.beatAt = now
      for (const member of this.members.values()) member.beat()
      this.emit({})
    }
    return Math.min(this.beatAt + keepAlive, super.tick(now))
  }

  override close(end: LinkEnd): void {
    this.emit({ close: end })
    super.close(end)
  }

  protected override finish(end: LinkEnd): void {
    super.finish(end)
    // `goodbye` is left out: that this node leaves on purpose does not mean that the members have left.
    for (const member of this.members.values()) member.closed({ reason: end.reason })
  }

  protected receive(bytes: Uint8Array): void {
    const frame = BusFrame.decode(compact(bytes))
    if (frame instanceof Malformed) this.malformed(frame.message)
    else if (frame.version !== Proto.VERSION) {
      this.malformed(`a node on the bus speaks protocol version ${frame.version} and this one ${Proto.VERSION}`)
    } else if (frame.id?.length !== 32 || frame.run?.length !== 8) this.malformed("a frame on the bus has no sender")
    else if (toHex(frame.id) !== toHex(this.local.identity.publicKey)) this.hear(frame, toHex(frame.run))
  }

  /** Handles a frame from the node whose run id is `run`. The frame opens, continues or ends the link to that node. */
  private hear(frame: BusFrame, run: string): void {
    const { link, yours, batch, close, broadcasts = 0 } = frame
    const conflict = conflictOf(this.logins, frame)
    if (conflict !== undefined) {
      this.refuse(run, conflict)
      return
    }
    const known = this.members.get(run)
    let member = known?.end === undefined ? known : undefined
    if (close !== undefined) {
      member?.left({ reason: `the neighbour left the bus: ${close.reason ?? ""}`, goodbye: close.goodbye })
      return
    }
    if (yours !== undefined && toHex(yours) !== toHex(member?.name ?? EMPTY)) return
    if (member?.theirs !== undefined && !this.follows(member, frame)) {
      member.closed({ reason: "frames were lost on the bus, or the neighbour began again" })
      member = undefined
    }
    // An answer to a link that has just ended must not open the next, or the two ends could restart each other for ever.
    const opens = link !== undefined && (frame.batches ?? 0) === 0 && (member !== undefined || yours === undefined)
    const isNew = member === undefined
    member ??= this.admit(run)
    if (member === undefined) return
    if (member.theirs === undefined) {
      if (opens) {
        member.theirs = Uint8Array.from(link)
        member.remote = remoteOf("bus-member", frame, this.local)
        this.host.wake(member)
      }
      if (isNew || (opens && yours === undefined)) member.greet()
      if (!opens) return
    }
    member.heardAt = this.host.time.now()
    member.broadcasts = link === undefined ? broadcasts + 1 : broadcasts
    if (batch === undefined) return
    if (link !== undefined) member.received++
    member.receive(batch)
  }

  /**
   * Whether the frame's counters show that it is the next one expected from this neighbour, with none lost before it.
   */
  private follows(member: Member, { link, broadcasts = 0, batches = 0 }: BusFrame): boolean {
    if (broadcasts !== member.broadcasts) return false
    return link === undefined || (toHex(link) === toHex(member.theirs ?? EMPTY) && batches === member.received)
  }

  /** Reports a refused relay once, as a link that failed. */
  private refuse(run: string, reason: string): void {
    this.refused ??= new Lru(256)
    if (this.refused.get(run) === undefined) this.admit(run)?.close({ reason, permanent: true })
    this.refused.set(run, true)
  }

  private admit(run: string): Member | undefined {
    const member = new Member(this, run, (ended) => this.members.get(run) === ended && this.members.delete(run))
    if (!this.adopt(member)) return undefined
    this.members.set(run, member)
    return member
  }
}

/** A transport's half of a broker's channel for one room. Frames of one sender keep their order, and may be lost. */
export interface BusChannel extends Pick<Link, "address" | "close"> {
  /** Sends to all others, or to the one whose `LinkHost.inbox` is `to`. `false` means full, as for a `Link`. */
  readonly send: (frame: Uint8Array, to?: string) => boolean
}

/** The link to attach for a broker's channel. Its listener takes the frames for all and those for `LinkHost.inbox`. */
export const busLink = (channel: BusChannel): Link => {
  const link: Link & SessionMaker<Local> = {
    ...channel,
    kind: "bus",
    session: (host, local, adopt) => new Bus(link, host, local, adopt, channel.send)
  }
  return link
}
