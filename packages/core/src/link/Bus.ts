/**
 * A bus is a channel of a message broker, on which one frame reaches every node. This file presents the bus as a
 * separate link to each other node on it.
 *
 * A new packet is sent once, to all nodes. Nodes discover each other by heartbeats. Each pair of nodes also has a link
 * of its own for control messages and catch-up, made of frames addressed to the other node's `LinkHost.inbox`. A broker
 * may lose frames, so each frame says how many came before it. A loss closes the pair's link, and the link that
 * replaces it fetches the missed packets, as any new link does.
 *
 * There is no handshake and the link is not encrypted: the broker decides who may join. The packets themselves are
 * signed and encrypted as usual. Each frame from a relay says whether that relay requires logins, and relays that
 * differ in this do not link.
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
 * The most unread bytes queued from one node on a broker's channel. The channel has no flow control, so the queue must
 * hold all that arrives between two passes of this node's main loop.
 */
const MAX_UNREAD_BYTES = 32 * 2 ** 20
/** The most unread bytes queued from all nodes on broker channels, added up over all of a relay's rooms. */
const MAX_TOTAL_UNREAD_BYTES = 2 * MAX_UNREAD_BYTES

/**
 * The total of unread bytes from broker channels, for each local identity. All of a relay's rooms use the same
 * identity, so they share one total.
 */
const unreadBy = new WeakMap<Local["identity"], { bytes: number }>()

type Logins = Pick<BusFrame, "logins" | "authority">

const loginsOf = ({ authority }: Local): Logins => ({
  logins: authority?.guards,
  authority: authority?.guards ? authority.key.publicKey.subarray(0, 8) : undefined
})

/**
 * Compares two relays' login settings, and returns the reason if they may not share rooms. Members and older relays
 * send no login settings, and are always accepted.
 */
const conflictOf = (ours: Logins, theirs: Logins): string | undefined => {
  if (ours.logins === undefined || theirs.logins === undefined) return undefined
  if (ours.logins !== theirs.logins) return "only one of the relays asks for logins"
  return equalBytes(ours.authority ?? EMPTY, theirs.authority ?? EMPTY)
    ? undefined
    : "the relays do not have the same token"
}

/**
 * Describes a node on a broker's channel. There is no handshake in which that node could say from what time it wants
 * messages. It is therefore offered every stored packet, and uses the packets' ages to skip those that were published
 * before it started.
 */
const remoteOf = (medium: "bus" | "bus-member", frame: BusFrame, local: Local): Remote => {
  const { id = EMPTY, run = EMPTY, relay: isRelay, refusals = false } = frame
  const evidence = { id: toPeerId(id), run: toHex(run), since: Number.NEGATIVE_INFINITY, medium, isRelay }
  const database = frame.database === undefined ? undefined : { id: frame.database, maxEntryBytes: 0 }
  return opened(describe(evidence, local.relay), { refusals, database })
}

/** The link to one other node on a message broker's channel. */
class Member extends Session {
  /** A random id for this link, so that its frames can be told from those of an earlier link between the same nodes. */
  readonly name = randomBytes(8)
  /** The random id that the other end has chosen for this link, once a frame has told us. */
  theirs: Uint8Array | undefined
  heardAt = this.began
  /**
   * How many frames this neighbour is known to have sent to the whole channel. The neighbour puts its own count in
   * every frame. If that count differs from this one, a frame was lost.
   */
  broadcasts = 0
  /**
   * How many batches this neighbour has sent to this node alone, counted as they arrive. The neighbour puts its own
   * count in every frame that it addresses to this node. If the two counts differ, a frame was lost.
   */
  received = 0
  private sent = 0
  private sentAtBeat = 0
  /**
   * The bytes queued on this link and not yet read. They also count towards a total for all links on broker channels.
   */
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

  /**
   * Sends the other end a frame with no batch in it. The frame carries the random id that each end has chosen for this
   * link, and the number of batches that this node has sent on the link.
   */
  greet(): void {
    this.bus.emit({ link: this.name, yours: this.theirs, batches: this.sent, refusals: true }, this.run)
  }

  /**
   * Called at each heartbeat. If batches were sent since the previous heartbeat, sends an empty frame with the count of
   * batches, so that the other end notices if the last batch was lost.
   */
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
    // Closing the link drops its unread packets, but a new link to the same node will open and fetch them again.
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
 * The session for a broker's channel as a whole. It sends to all nodes on the channel at once, and passes each arriving
 * frame to the link for the node that sent it.
 */
class Bus extends Session {
  readonly allUnread: { bytes: number }
  private readonly logins: Logins
  private readonly members = new Map<string, Member>()
  /**
   * The relays that this node has refused to link to. They are remembered so that each refusal is reported only once.
   * The key is the relay's run id, which changes when the relay restarts.
   */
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
    // The receiver reads the id of this node's database only from the frame that opens a link, so later frames omit it.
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
    // The channel has closed, so close the link to each node on it. Leave out the `goodbye` flag: it would say that
    // those nodes left on purpose, when it is only this node that is leaving.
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

  /**
   * Handles a frame from another node. The frame may open, continue or end the link to that node. `run` is the sender's
   * run id, which changes when the sender restarts.
   */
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
    // Decide whether this frame opens a link. A frame with `yours` set is a reply: it echoes the id that this node
    // chose for a link. If that link has closed (`member` is undefined), the late reply must not open a new one.
    // Otherwise the two ends could keep making each other reconnect for ever.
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

  /**
   * Reports that another relay was refused, by creating a link to it and closing the link at once with `reason`. Each
   * relay is reported only once.
   */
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

/**
 * What a transport provides for one room's channel on a message broker. Each sender's frames must stay in order, but
 * frames may be lost.
 */
export interface BusChannel extends Pick<Link, "address" | "close"> {
  /**
   * Sends a frame to all other nodes on the channel, or only to the node whose `LinkHost.inbox` is `to`. Returns
   * `false` if the send buffer is full, as `Link.send` does.
   */
  readonly send: (frame: Uint8Array, to?: string) => boolean
}

/**
 * Wraps a broker's channel as a link for `LinkHost.attach`. Give the link's listener both the frames that are sent to
 * all nodes and the frames that are addressed to this node's `LinkHost.inbox`.
 */
export const busLink = (channel: BusChannel): Link => {
  // The channel may be an instance of a class, whose methods a spread leaves out. So its members are named as well.
  const send: BusChannel["send"] = (frame, to) => channel.send(frame, to)
  const link: Link & SessionMaker<Local> = {
    ...channel,
    kind: "bus",
    address: channel.address,
    send,
    close: (end) => channel.close(end),
    session: (host, local, adopt) => new Bus(link, host, local, adopt, send)
  }
  return link
}
