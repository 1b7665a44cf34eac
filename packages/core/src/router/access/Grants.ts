/**
 * The grants that a node holds, and what they allow.
 *
 * A room is guarded once the node knows the key of relays that ask for logins. From then on it takes a packet only from
 * an origin with a grant, and keeps a link only to a node with one. Grants are flooded in the control lane, and sent when
 * a link opens, so a grant always crosses a link before the packets that rest on it.
 *
 * A spectator's grant is not flooded. Only the spectator and the relay that signed it have it, for as long as they are linked.
 *
 * A grant is live until it expires or its user is kicked. The packets of a node whose grant is no longer live are taken
 * from relays only, since nobody else can be trusted to have got them in time. Expiry goes by the relay's date, which a
 * member is told and then advances by its own monotonic clock and its sleep.
 */
import { Lru } from "../../base/Lru.js"
import { LOGIN_REFUSALS } from "../../link/LoginRefusals.js"
import type { PeerId } from "../../wire/Bytes.js"
import { type Grant, runKey } from "../../wire/Grant.js"
import type { Packet } from "../../wire/Packet.js"
import { type BroadcastEvent, dropped } from "../Events.js"
import { CONTROL } from "../queue/Lane.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { Neighbours } from "../queue/Neighbours.js"
import type { Graph } from "../records/Graph.js"
import type { Standing } from "./Permission.js"

/** Milliseconds between sweeps for grants that are no longer needed. A grant also outlasts its packets by this long. */
const SWEEP = 60_000
/** How many relays' signing keys are trusted at once. Relays that share no token each make a new key at every start. */
const MAX_AUTHORITIES = 16

interface Held {
  readonly grant: Grant
  /** When the grant arrived, or when a packet from its holder last did. */
  usedAt: number
  /** Whether the grant was valid (not expired or revoked) when it was last checked. */
  live: boolean
  /** A new neighbour was not sent this grant, so it must go to all neighbours again before its holder's next packet. */
  withheld: boolean
}

export interface GrantsConfig {
  readonly spectator?: boolean | undefined
  readonly retention: number
  readonly maxStreams: number
  /** The room has a secret, so relays cannot read its messages. */
  readonly isPrivate: boolean
}

export class Grants {
  /** The public key, in hex, that must have signed a node's grant to let it in. Unset while the room has no logins. */
  guard: string | undefined
  /** Callbacks that are called with each new grant, and again when it expires or otherwise changes validity. */
  readonly listeners = new Set<(grant: Grant) => void>()
  /**
   * The relays' public keys whose grants this node accepts. In a room without logins, such a grant only shows that a
   * message is the relay's own.
   */
  private readonly authorities = new Lru<string, true>(MAX_AUTHORITIES)
  private readonly byRun = new Map<string, Held>()
  /** The last grant to be issued for each id. */
  private readonly latest = new Map<PeerId, Held>()
  /** Milliseconds to add to this node's monotonic clock to get the relay's date, by which grants expire. */
  private offset = 0
  /** By how much this node's date has jumped since it was last told the relay's. */
  private jumps = 0
  /** When `tick` next has work, by the relay's date. */
  private dueAt = Number.POSITIVE_INFINITY

  constructor(
    private readonly config: GrantsConfig,
    private readonly neighbours: Neighbours,
    private readonly graph: Graph,
    private readonly events: Array<BroadcastEvent>
  ) {}

  /** Accepts grants signed by this relay key from now on. `guards` is true if every node in the room needs one. */
  trust(authority: string | undefined, guards: boolean): void {
    if (authority !== undefined) this.authorities.set(authority, true)
    const guard = guards ? authority : undefined
    if (guard !== this.guard) this.dueAt = 0
    this.guard = guard
  }

  setDate(date: number, now: number): void {
    // Grants that seemed to have run out may be live after all.
    if (date - now < this.offset - SWEEP) this.dueAt = 0
    this.offset = date - now
    this.jumps = 0
  }

  jumped(millis: number): void {
    this.jumps += millis
  }

  /**
   * Advances the estimate of the relay's date by `millis` of sleep, which the monotonic clock did not count. It adds
   * nothing if the relay has told its date since then.
   */
  skip(millis: number): void {
    this.offset += Math.min(millis, this.jumps)
    this.jumps = 0
  }

  ofRun(id: PeerId, run: string): Grant | undefined {
    return this.byRun.size === 0 ? undefined : this.byRun.get(runKey(id, run))?.grant
  }

  /**
   * The grant that covers a packet. A packet kept for catch-up uses that of the run (one start-to-stop life of a node)
   * that published it; others use their publisher's latest.
   */
  of(packet: Packet): Grant | undefined {
    return this.heldFor(packet)?.grant
  }

  get size(): number {
    return this.byRun.size
  }

  /** Forgets the grants unused since `before` for which `isOver` holds. A kick is kept until it expires. */
  shed(before: number, now: number, isOver: (grant: Grant) => boolean): void {
    for (const held of this.byRun.values()) {
      const { grant, usedAt } = held
      const isKick = grant.terms.kicked && now + this.offset < grant.expiresAt
      if (usedAt <= before && !isKick && isOver(grant)) this.forget(held)
    }
  }

  *all(): Generator<Grant> {
    for (const { grant } of this.byRun.values()) yield grant
  }

  isLive(grant: Grant | undefined, now: number): boolean {
    return (
      grant !== undefined &&
      grant.authority === this.guard &&
      !grant.terms.kicked &&
      now + this.offset < grant.expiresAt
    )
  }

  /** Whether a grant is worth verifying. */
  isNew({ authority, key, terms, issuedAt }: Grant): boolean {
    if (this.authorities.get(authority) === undefined || (this.guard ?? authority) !== authority) return false
    const old = this.byRun.get(key)?.grant
    return (
      old === undefined ||
      (!old.terms.kicked && (terms.kicked || issuedAt > old.issuedAt || authority !== old.authority))
    )
  }

  /** Takes a verified grant, and passes it on. */
  add(grant: Grant, from: Neighbour | undefined, now: number): void {
    if (!this.isNew(grant)) return
    const held = { grant, usedAt: now, live: this.isLive(grant, now), withheld: false }
    const latest = this.latest.get(grant.id)?.grant
    const isLatest = latest === undefined || latest.key === grant.key || latest.issuedAt <= grant.issuedAt
    if (isLatest && !grant.terms.spectator) this.latest.set(grant.id, held)
    this.byRun.delete(grant.key)
    this.byRun.set(grant.key, held)
    if (this.byRun.size > this.config.maxStreams) this.makeRoom()
    this.dueAt = Math.min(this.dueAt, held.live ? grant.expiresAt : Number.POSITIVE_INFINITY, now + this.offset + SWEEP)
    this.flood(held, from)
    for (const neighbour of this.neighbours.to(grant.id) ?? []) this.screen(neighbour, now)
    this.announce(grant)
  }

  /** What `permit` needs to know about the origin of a verified packet that came from the neighbour `from`. */
  standingOf(packet: Packet, from: Neighbour, now: number): Standing {
    const grant = this.of(packet)
    return {
      needsGrant: this.guard !== undefined,
      grant,
      isLive: this.isLive(grant, now),
      isFromRelay: from.remote.checksRights,
      isPrivate: this.config.isPrivate
    }
  }

  /** A packet is about to be passed on. This makes sure that the neighbours get its origin's grant first. */
  used(packet: Packet, from: Neighbour, now: number): void {
    const held = this.heldFor(packet)
    if (held === undefined) return
    held.usedAt = now
    if (held.withheld) this.flood(held, from)
  }

  open(neighbour: Neighbour, now: number): void {
    if (!this.screen(neighbour, now) || !neighbour.remote.supports.control || this.config.spectator) return
    // On a broker's channel, packets sent to all overtake those sent to one node. So grants are sent to all too.
    const outlet = neighbour.bus ?? neighbour
    for (const held of this.byRun.values()) {
      if (held.grant.terms.spectator && held.grant.id !== neighbour.id) continue
      // A relay that has restarted must learn of every live grant, or a kick would miss it.
      const isDue = this.matters(held, now) || (held.live && neighbour.remote.checksRights)
      if (isDue) outlet.send(CONTROL, { grant: held.grant.signed })
      else held.withheld = true
    }
  }

  /** A spectator's grant goes with its last link, or an audience that comes and goes would crowd out the members'. */
  close({ id, remote }: Neighbour): void {
    const held = remote.isSpectator && !this.neighbours.to(id) ? this.byRun.get(runKey(id, remote.run)) : undefined
    if (held?.grant.terms.spectator && !held.grant.terms.kicked) this.forget(held)
  }

  tick(now: number): number {
    const date = now + this.offset
    if (date < this.dueAt) return this.dueAt - this.offset
    this.dueAt = this.byRun.size > 0 ? date + SWEEP : Number.POSITIVE_INFINITY
    for (const held of this.byRun.values()) {
      const { grant, live } = held
      held.live = this.isLive(grant, now)
      if (held.live) this.dueAt = Math.min(this.dueAt, grant.expiresAt)
      else if (!this.matters(held, now)) this.forget(held)
      if (held.live !== live) this.announce(grant)
    }
    for (const neighbour of this.neighbours.all) this.screen(neighbour, now)
    // The room may just have begun to require logins, so presence must look again at each node that has no grant.
    for (const id of this.graph.tables.keys()) if (!this.latest.has(id) && this.guard) this.graph.changed?.add(id)
    return this.dueAt - this.offset
  }

  /**
   * Finds the grant that covers a packet. An unsigned packet has none, since its publisher is unproven. In a room
   * without logins, only a grant that marks a relay's own messages counts.
   */
  private heldFor({ key, origin, signature }: Packet): Held | undefined {
    if (this.byRun.size === 0 || signature === undefined) return undefined
    const held = this.byRun.get(key) ?? this.latest.get(origin)
    if (held?.grant.terms.spectator) return undefined
    return this.guard !== undefined || held?.grant.terms.server ? held : undefined
  }

  /** Returns whether the neighbour may be in the room, and has its link closed if it may not. */
  private screen(neighbour: Neighbour, now: number): boolean {
    if (this.guard === undefined || neighbour.remote.checksRights) return true
    const grant = neighbour.remote.supports.control ? this.ofRun(neighbour.id, neighbour.remote.run) : undefined
    if (this.isLive(grant, now)) return true
    if (grant?.terms.kicked) neighbour.cut(LOGIN_REFUSALS.kicked.reason, LOGIN_REFUSALS.kicked.permanent)
    else neighbour.cut(grant ? LOGIN_REFUSALS.expired.reason : "no relay has let this peer in")
    return false
  }

  /**
   * Whether neighbours may still need this grant: its holder published recently or is in the presence graph, or it was
   * revoked and has yet to expire, so it must overrule an earlier grant.
   */
  private matters({ grant, usedAt, live }: Held, now: number): boolean {
    if (now - usedAt < this.config.retention + SWEEP || (!live && now + this.offset < grant.expiresAt && this.guard))
      return true
    const table = this.graph.tables.get(grant.id)
    return table !== undefined && runKey(table.id, table.run) === grant.key
  }

  private flood(held: Held, from: Neighbour | undefined): void {
    held.withheld = false
    if (this.config.spectator) return
    const { id, terms } = held.grant
    const outlets = new Set<Neighbour>()
    for (const neighbour of terms.spectator ? (this.neighbours.to(id) ?? []) : this.neighbours.all)
      if (neighbour.remote.supports.control) outlets.add(neighbour.bus ?? neighbour)
    for (const outlet of outlets) if (outlet !== (from?.bus ?? from)) outlet.send(CONTROL, { grant: held.grant.signed })
  }

  private announce(grant: Grant): void {
    if (this.graph.tables.has(grant.id)) this.graph.changed?.add(grant.id)
    for (const listener of this.listeners) listener(grant)
  }

  /**
   * Forgets one grant. Invalid ones go first, then valid ones, and records of a kicked user last; among equals, the one
   * that has been unused longest.
   */
  private makeRoom(): void {
    const worth = ({ grant, live }: Held): number => (grant.terms.kicked ? 2 : Number(live))
    let victim: Held | undefined
    for (const held of this.byRun.values()) {
      if (victim === undefined || (worth(held) - worth(victim) || held.usedAt - victim.usedAt) < 0) victim = held
    }
    if (victim !== undefined) this.forget(victim)
    this.events.push(dropped("limit", `there are more grants than maxStreams (${this.config.maxStreams})`, undefined))
  }

  private forget(held: Held): void {
    this.byRun.delete(held.grant.key)
    if (this.latest.get(held.grant.id) === held) this.latest.delete(held.grant.id)
  }
}
