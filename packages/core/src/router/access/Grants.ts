/**
 * The grants that a node holds, and what they allow. A grant is a statement, signed by a relay, that a node may be in
 * the room and what it may do there.
 *
 * Once this node knows the key of relays that require a login, it accepts packets only from publishers that have a
 * grant, and keeps links only to nodes that have a grant. Grants are flooded ahead of other traffic, and are sent when
 * a link opens, so a grant always crosses a link before the packets that depend on it.
 *
 * The grant of a spectator (a client that only listens) is not flooded. Only the spectator and the relay that signed
 * the grant have it, and only while they are linked.
 *
 * A grant is live until it expires or its user is kicked. After that, its holder's packets are accepted only from
 * relays, since nobody else can be trusted to have received them while the grant was live. Expiry is judged by the
 * relay's wall clock. A member is told the relay's time, and then advances it by its own monotonic clock and by any
 * time spent asleep.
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

/**
 * Milliseconds between sweeps for grants (signed permissions) that are no longer needed. A grant is also kept for this
 * long after its holder's last packet has expired.
 */
const SWEEP = 60_000
/**
 * The most relay signing keys that a node trusts at the same time. There can be many, because a relay that shares no
 * token with other relays makes a new key each time it starts.
 */
const MAX_AUTHORITIES = 16

interface Held {
  readonly grant: Grant
  /**
   * When this signed permission (`grant`) was last used: the time at which its holder's latest packet arrived. If no
   * packet has arrived since the grant did, the time at which the grant arrived.
   */
  usedAt: number
  /** Whether this signed permission was valid (neither expired nor revoked) when it was last checked. */
  live: boolean
  /**
   * True if a new neighbour was not sent this signed permission when its link opened. The permission must then be sent
   * to all neighbours before its holder's next packet is forwarded.
   */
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
  /**
   * While the room requires a login, a node is let in only if its permission (grant) was signed with this relay key.
   * This is the public key, in hex. Unset while the room requires no login.
   */
  guard: string | undefined
  /** Called with each new signed permission (`Grant`), and again when it expires or otherwise changes validity. */
  readonly listeners = new Set<(grant: Grant) => void>()
  /**
   * The public keys of the relays whose signed permissions (grants) this node accepts. In a room without logins, a
   * grant serves only to show that a message was published by the relay itself.
   */
  private readonly authorities = new Lru<string, true>(MAX_AUTHORITIES)
  private readonly byRun = new Map<string, Held>()
  /** The most recently issued permission (grant) of each node, by the node's id. */
  private readonly latest = new Map<PeerId, Held>()
  /**
   * Milliseconds to add to this node's monotonic clock to get the relay's wall-clock time, which decides when
   * permissions expire.
   */
  private offset = 0
  /** By how many milliseconds this node's wall clock has jumped ahead since a relay last told this node the time. */
  private jumps = 0
  /** When `tick` next has work to do, as a time on the relay's wall clock. */
  private dueAt = Number.POSITIVE_INFINITY

  constructor(
    private readonly config: GrantsConfig,
    private readonly neighbours: Neighbours,
    private readonly graph: Graph,
    private readonly events: Array<BroadcastEvent>
  ) {}

  /**
   * From now on, accepts permissions (grants) signed with the relay key `authority`. `guards` is true if every node in
   * the room needs such a permission.
   */
  trust(authority: string | undefined, guards: boolean): void {
    if (authority !== undefined) this.authorities.set(authority, true)
    const guard = guards ? authority : undefined
    if (guard !== this.guard) this.dueAt = 0
    this.guard = guard
  }

  setDate(date: number, now: number): void {
    // A relay has just told this node the time (`date`). If that is much earlier than this node had estimated,
    // permissions that seemed expired may still be valid. Have the next `tick` check them again.
    if (date - now < this.offset - SWEEP) this.dueAt = 0
    this.offset = date - now
    this.jumps = 0
  }

  jumped(millis: number): void {
    this.jumps += millis
  }

  /**
   * Call this when the machine has slept for `millis`, which the monotonic clock did not count. Advances this node's
   * estimate of the relay's wall clock by that much, unless the relay has told this node the time since the sleep.
   */
  skip(millis: number): void {
    this.offset += Math.min(millis, this.jumps)
    this.jumps = 0
  }

  ofRun(id: PeerId, run: string): Grant | undefined {
    return this.byRun.size === 0 ? undefined : this.byRun.get(runKey(id, run))?.grant
  }

  /**
   * The signed permission (grant) that applies to a packet. A node gets a new grant each time it starts, and its
   * ordinary broadcasts can still be fetched after it has restarted. So for such a packet, this is the grant that the
   * publisher had when it published the packet, if this node has that grant. In every other case it is the publisher's
   * newest grant.
   */
  of(packet: Packet): Grant | undefined {
    return this.heldFor(packet)?.grant
  }

  get size(): number {
    return this.byRun.size
  }

  /**
   * Forgets each signed permission (grant) that has been unused since the time `before` and for which `isOver` is true.
   * A grant that says that its user was kicked is kept until it expires.
   */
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

  /**
   * Whether a received permission (grant) is worth a signature check: it must name a trusted relay key, and must be
   * unknown here or supersede the stored grant.
   */
  isNew({ authority, key, terms, issuedAt }: Grant): boolean {
    if (this.authorities.get(authority) === undefined || (this.guard ?? authority) !== authority) return false
    const old = this.byRun.get(key)?.grant
    return (
      old === undefined ||
      (!old.terms.kicked && (terms.kicked || issuedAt > old.issuedAt || authority !== old.authority))
    )
  }

  /** Stores a permission (grant) whose signature has been verified, and forwards it to the neighbours. */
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

  /**
   * Gathers what the permission check (`permit`) needs to know about a verified packet's publisher, and about the
   * neighbour `from` that brought the packet.
   */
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

  /**
   * Call this before forwarding a packet. It makes sure that the neighbours get the publisher's signed permission
   * first.
   */
  used(packet: Packet, from: Neighbour, now: number): void {
    const held = this.heldFor(packet)
    if (held === undefined) return
    held.usedAt = now
    if (held.withheld) this.flood(held, from)
  }

  open(neighbour: Neighbour, now: number): void {
    if (!this.screen(neighbour, now) || !neighbour.remote.supports.control || this.config.spectator) return
    // On a message broker's channel, packets sent to all nodes can overtake anything sent to one node. Permissions
    // (grants) must arrive before the packets that need them, so they are sent to all nodes too.
    const outlet = neighbour.bus ?? neighbour
    for (const held of this.byRun.values()) {
      if (held.grant.terms.spectator && held.grant.id !== neighbour.id) continue
      // A neighbour that is a relay is sent every valid permission, because it may have lost them in a restart. When a
      // relay kicks a user, it can revoke only the permissions that it knows of.
      const isDue = this.matters(held, now) || (held.live && neighbour.remote.checksRights)
      if (isDue) outlet.send(CONTROL, { grant: held.grant.signed })
      else held.withheld = true
    }
  }

  /**
   * Forgets the signed permission of a listen-only client (spectator) when its last link closes. Otherwise spectators
   * that come and go would push the members' permissions out of the limited space.
   */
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
    // The room may just have begun to require logins. Mark each node that has no signed permission as changed, so that
    // the roster decides again whether to list that node.
    for (const id of this.graph.tables.keys()) if (!this.latest.has(id) && this.guard) this.graph.changed?.add(id)
    return this.dueAt - this.offset
  }

  /**
   * Finds the signed permission (grant) that applies to a packet. An unsigned packet has no grant, since its publisher
   * is unproven. In a room without logins, the only grants that count are those that identify a relay's own messages.
   */
  private heldFor({ key, origin, signature }: Packet): Held | undefined {
    if (this.byRun.size === 0 || signature === undefined) return undefined
    const held = this.byRun.get(key) ?? this.latest.get(origin)
    if (held?.grant.terms.spectator) return undefined
    return this.guard !== undefined || held?.grant.terms.server ? held : undefined
  }

  /** Returns whether the neighbour is allowed in the room. If it is not, also asks for its link to be closed. */
  private screen(neighbour: Neighbour, now: number): boolean {
    if (this.guard === undefined || neighbour.remote.checksRights) return true
    const grant = neighbour.remote.supports.control ? this.ofRun(neighbour.id, neighbour.remote.run) : undefined
    if (this.isLive(grant, now)) return true
    if (grant?.terms.kicked) neighbour.cut(LOGIN_REFUSALS.kicked.reason, LOGIN_REFUSALS.kicked.permanent)
    else neighbour.cut(grant ? LOGIN_REFUSALS.expired.reason : "no relay has let this peer in")
    return false
  }

  /**
   * Whether neighbours may still need this signed permission (grant). They may if its holder published recently or is
   * still in the presence graph. They also need a revoked grant until it expires, because it overrules any earlier
   * version of the grant that still looks valid.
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
   * Forgets one signed permission (grant) to free space. Invalid grants go first, then valid grants, and last the
   * grants that say that a user was kicked. Within each group, the grant that has been unused longest goes first.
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
