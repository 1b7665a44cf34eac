/**
 * Decides which peers a node links to directly (its partners), among those that one transport can dial (the
 * candidates). It does no IO and reads no clock.
 *
 * A node's "part" is the set of nodes that it can reach without a relay. A "stray" is a candidate outside that set.
 *
 * - A node with fewer than `degree` partners dials candidates at random.
 * - At each tick, about one node in each part dials a stray, whatever the part's size. This joins the parts together.
 * - A node keeps at most twice `degree` partners. At that limit, it drops a partner only to make room for a stray, and
 *   only now and then.
 * - If two nodes dial each other simultaneously, the dial from the lower address wins.
 * - Each failure triples the wait before a candidate is dialled again. The node gives up on the candidate at the
 *   eleventh failure, about 16 hours after the first.
 *
 * A node with enough partners and no strays does nothing.
 */
import { Lru } from "../base/Lru.js"

/** How often, in milliseconds, the caller must call `PartnerRule.tick`. */
export const TICK = 500
/** The most discovered peers that a node remembers as candidates to dial. */
export const MAX_LISTED = 1024
/**
 * After this many milliseconds, an unfinished dial stops counting towards the number of links that the node wants. The
 * node then dials another peer as well, instead of waiting for a peer that may be dead.
 */
const SLOW_DIAL = 2500
const GIVE_UP_DIAL = 20_000
/**
 * A node that already has enough links does not dial a newly discovered peer for this many milliseconds. A peer that
 * has just arrived will make its own links.
 */
const NEWCOMER = 3000
/**
 * If a peer dials us within this many milliseconds after we dialled it, we treat the two dials as simultaneous, and
 * keep only the dial from the lower address.
 */
const YOUNG = 10_000
/**
 * A link must last this many milliseconds from the start of its dial to clear the peer's count of failures. If it ends
 * sooner, the wait before the next dial keeps growing. The period is long because it includes the time taken to
 * connect, and the time taken to notice that a link has gone silent.
 */
const PROVEN = 60_000
const FIRST_WAIT = 2000
const MAX_FAILURES = 11
/**
 * The longest wait, in milliseconds, before redialling a peer while this node has no link at all. The wait is short
 * because the fault is then probably in this node's own network, and not with the peer.
 */
const ALONE_WAIT = 30_000
/** A peer that discovery has not reported for this many milliseconds is forgotten. */
const LISTING_LIFE = 600_000
const MAKE_WAY_EVERY = 5000
/**
 * A node occasionally dials a peer that it can reach only through a relay. When the node is at its limit on links, the
 * chance of such a dial is divided by this number. The new link would force the node to drop an existing one, which
 * could cut off other nodes.
 */
const FULL_ODDS = 120

/** A peer that this node is connecting to or is linked to, whichever side dialled. */
export interface Partner {
  readonly address: string
  readonly outbound: boolean
  readonly since: number
  /**
   * Whether this peer counts against the node's limit on links. An incoming dial counts immediately if the node is
   * below the limit. An outgoing dial, or one that comes in while the node is at the limit, counts only once connected.
   */
  placed: boolean
  /**
   * Whether the transport has connected to this peer. Once it has, the dial can no longer time out, but the handshake
   * can.
   */
  connected?: boolean
  /** Whether the link's handshake has succeeded. */
  open: boolean
}

export interface View {
  /** The addresses of the nodes that this one reaches without a relay, its own among them. */
  readonly part: ReadonlySet<string>
  /** True if the node has no link at all, on any transport. */
  readonly isAlone: boolean
}

export interface Actions {
  readonly dial: (partner: Partner) => void
  /** Called when a peer is no longer wanted. It must cancel the dial to that peer, or close the link to it. */
  readonly drop: (partner: Partner, reason: string) => void
}

export class PartnerRule {
  readonly partners = new Map<string, Partner>()
  /**
   * The peers that discovery has reported. `since` is the time of the first report, and `at` is the time of the latest.
   */
  private readonly listed = new Lru<string, { readonly address: string; readonly since: number; at: number }>(
    MAX_LISTED
  )
  private failures = new Lru<string, { readonly count: number; readonly at: number }>(4096)
  private view: View = { part: new Set(), isAlone: true }
  private madeWayAt = Number.NEGATIVE_INFINITY

  constructor(
    private readonly self: string,
    private readonly degree: number,
    private readonly random: () => number,
    private readonly actions: Actions
  ) {}

  learn(address: string, now: number): void {
    if (address !== this.self) this.listed.obtain(address, () => ({ address, since: now, at: now })).at = now
  }

  /** Forgets a peer that has left the room, along with its failed dials, and cancels any dial to it. */
  forget(address: string): void {
    this.listed.delete(address)
    this.failures.delete(address)
    const partner = this.partners.get(address)
    if (partner?.open === false) this.drop(partner, "the peer has left")
  }

  /**
   * Forgets all failed dials. Call it when this node's network may have changed, since those peers may be reachable
   * now.
   */
  forgive(): void {
    this.failures = new Lru(4096)
  }

  /**
   * Handles an incoming dial. Returns the state that tracks the new connection, or `undefined` if the dial must be
   * refused. If `isConnected` is false, the caller must call `place` once the connection is up.
   */
  accept(address: string, now: number, isConnected = true): Partner | undefined {
    const rival = this.partners.get(address)
    if (address === this.self || (rival?.outbound && this.self < address && now - rival.since < YOUNG)) return undefined
    if (rival !== undefined) this.drop(rival, "a newer link replaces it")
    const partner = { address, outbound: false, since: now, placed: false, open: false }
    this.partners.set(address, partner)
    return this.place(partner, now, isConnected) ? partner : undefined
  }

  /**
   * Gives a peer one of this node's limited slots for links. If all slots are taken, it may drop another peer to free
   * one. Returns false, and forgets the peer, if the connection must be refused. A peer that has not connected yet may
   * be allowed to continue without a slot.
   */
  place(partner: Partner, now: number, isConnected = true): boolean {
    if (this.partners.get(partner.address) !== partner) return false
    partner.connected = isConnected
    const placed = [...this.partners.values()].filter((other) => other.placed && other !== partner)
    // Prefer to drop a peer that dialled us, so that incoming dials cannot displace all the peers that we chose.
    const victim =
      placed.length >= 2 * this.degree && this.pick(placed.some(isInbound) ? placed.filter(isInbound) : placed)
    // Do not drop a working link for an incoming dial that may never connect. Instead, a node at its limit on links
    // lets one incoming dial at a time finish connecting without a slot. `isQueueFull` is true if another dial already
    // has that exemption. A node at its limit then refuses this dial.
    const isQueueFull =
      !isConnected && [...this.partners.values()].some((other) => other !== partner && !other.outbound && !other.placed)
    if (victim && (isQueueFull || this.view.part.has(partner.address) || now < this.madeWayAt + MAKE_WAY_EVERY)) {
      this.partners.delete(partner.address)
      return false
    }
    if (victim && !isConnected) return true
    if (victim) {
      this.madeWayAt = now
      this.drop(victim, "it makes way for another part of the room")
    }
    partner.placed = true
    return true
  }

  /**
   * Records that a dial failed or a link closed. Set `forGood` if the peer has left or has refused this node
   * permanently, so that it is not dialled again.
   */
  ended(partner: Partner, forGood: boolean, now: number): void {
    const { address } = partner
    if (this.partners.get(address) !== partner) return
    this.partners.delete(address)
    const before = partner.open && now - partner.since >= PROVEN ? 0 : (this.failures.get(address)?.count ?? 0)
    this.failures.set(address, { count: forGood ? Number.POSITIVE_INFINITY : before + 1, at: now })
  }

  tick(view: View, now: number): void {
    if (this.view.isAlone && !view.isAlone) this.forgive()
    this.view = view
    for (let old = this.listed.oldest; old && now - old.value.at > LISTING_LIFE; old = this.listed.oldest) {
      this.listed.delete(old.key)
    }
    let [held, dialling] = [0, 0]
    for (const partner of this.partners.values()) {
      if (partner.open || now - partner.since < SLOW_DIAL) held++
      if (partner.open) continue
      dialling++
      if (partner.connected || now - partner.since < GIVE_UP_DIAL) continue
      this.ended(partner, false, now)
      this.actions.drop(partner, `no link came of it in ${GIVE_UP_DIAL / 1000} seconds`)
    }
    const joins = this.random() * view.part.size * (held < 2 * this.degree ? 1 : FULL_ODDS) < 1
    const wanted = Math.min(Math.max(this.degree - held, joins ? 1 : 0), 4 * this.degree - dialling)
    if (wanted <= 0) return
    const isShort = held < this.degree
    const near = isShort ? [...view.part].filter((address) => this.isDue(address, now)) : []
    const strays = [...this.listed.values()]
      .filter(({ address, since }) => !view.part.has(address) && (isShort || now - since >= NEWCOMER))
      .flatMap(({ address }) => (this.isDue(address, now) ? [address] : []))
    for (let i = 0; i < wanted; i++) {
      // Choose between `near` and `strays` with equal odds, because each has an advantage. The `near` peers are already
      // reachable without a relay, so they are certainly alive. A link to one of the `strays` joins two groups of nodes
      // that cannot yet reach each other without a relay.
      const address = this.pick(near.length > 0 && (strays.length === 0 || this.random() < 0.5) ? near : strays)
      if (address === undefined) return
      const partner = { address, outbound: true, since: now, placed: false, open: false }
      this.partners.set(address, partner)
      this.actions.dial(partner)
    }
  }

  private isDue(address: string, now: number): boolean {
    if (address === this.self || this.partners.has(address)) return false
    const failed = this.failures.get(address)
    if (failed === undefined) return true
    const wait = failed.count >= MAX_FAILURES ? Number.POSITIVE_INFINITY : FIRST_WAIT * 3 ** (failed.count - 1)
    return now - failed.at >= (this.view.isAlone && Number.isFinite(failed.count) ? Math.min(wait, ALONE_WAIT) : wait)
  }

  private drop(partner: Partner, reason: string): void {
    this.partners.delete(partner.address)
    this.actions.drop(partner, reason)
  }

  /** Takes one element out of the array, at random. */
  private pick<A>(array: Array<A>): A | undefined {
    return array.splice(Math.floor(this.random() * array.length), 1)[0]
  }
}

const isInbound = ({ outbound }: Partner): boolean => !outbound
