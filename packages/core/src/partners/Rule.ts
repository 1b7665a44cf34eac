/**
 * The rule by which a node chooses partners among the candidates of one transport. It has no IO and no clock.
 *
 * - A node with fewer than `degree` partners dials candidates at random.
 * - A candidate outside the node's own part of the room may be in another part. About one node of each part dials such
 *   a stray at each tick, whatever the part's size.
 * - A node keeps at most twice `degree` partners. When full, it makes way only for a stray, and only now and then.
 * - Of two dials that cross, that from the lower address stands.
 * - Each failure triples the wait before a candidate is dialled again, and after the eleventh, some 16 hours on, it
 *   is given up.
 *
 * A node with enough partners and no strays does nothing.
 */
import { Lru } from "../base/Lru.js"

/** How often `tick` is to be called. */
export const TICK = 500
/** How many candidates it remembers. */
export const MAX_LISTED = 1024
/** A dial that takes longer no longer holds a place, so that dead candidates cannot keep a node waiting. */
const SLOW_DIAL = 2500
const GIVE_UP_DIAL = 20_000
/** A newcomer finds partners itself in this time, and so is no stray yet. */
const NEWCOMER = 3000
/** Until then a second link may be the other half of crossed dials. */
const YOUNG = 10_000
/** A link that ends sooner after its dial counts as a failure. The dial and noticing a silence take some of that time. */
const PROVEN = 60_000
const FIRST_WAIT = 2000
const MAX_FAILURES = 11
/** A node with no link at all is more likely at fault than its candidates, and waits no longer than this. */
const ALONE_WAIT = 30_000
/** A candidate that discovery has not listed for this long is forgotten. */
const LISTING_LIFE = 600_000
const MAKE_WAY_EVERY = 5000
/** A full node must end a link to take a stray, which may split its own part. It dials one this many times less often. */
const FULL_ODDS = 120

/** One dial, from either side, and the link that comes of it. */
export interface Partner {
  readonly address: string
  readonly outbound: boolean
  readonly since: number
  /** It counts against the bound: an inbound one at once if there is room, and any other when it has connected. */
  placed: boolean
  /** It has connected, so the handshake's own timeout applies and not the dial's. */
  connected?: boolean
  /** Its handshake has succeeded. */
  open: boolean
}

export interface View {
  /** The addresses of the nodes that this one reaches without a relay, its own among them. */
  readonly part: ReadonlySet<string>
  /** The node has no link of any kind. */
  readonly isAlone: boolean
}

export interface Actions {
  readonly dial: (partner: Partner) => void
  /** The rule has let go of a partner, whose dial or link is to end. */
  readonly drop: (partner: Partner, reason: string) => void
}

export class PartnerRule {
  readonly partners = new Map<string, Partner>()
  /** What discovery has listed, with the first time and the last. */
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

  /** The candidate has left the room. If it comes back it starts afresh. */
  forget(address: string): void {
    this.listed.delete(address)
    this.failures.delete(address)
    const partner = this.partners.get(address)
    if (partner?.open === false) this.drop(partner, "the peer has left")
  }

  /** This node's own network may have changed, so past failures prove nothing. */
  forgive(): void {
    this.failures = new Lru(4096)
  }

  /**
   * A candidate dials this node. Gives its place, or nothing if it is to be refused. Unless `isConnected`, the caller
   * calls `place` once it is.
   */
  accept(address: string, now: number, isConnected = true): Partner | undefined {
    const rival = this.partners.get(address)
    if (address === this.self || (rival?.outbound && this.self < address && now - rival.since < YOUNG)) return undefined
    if (rival !== undefined) this.drop(rival, "a newer link replaces it")
    const partner = { address, outbound: false, since: now, placed: false, open: false }
    this.partners.set(address, partner)
    return this.place(partner, now, isConnected) ? partner : undefined
  }

  /** A dial has connected. Returns whether there is room for it; if not, the rule has let go of it. */
  place(partner: Partner, now: number, isConnected = true): boolean {
    if (this.partners.get(partner.address) !== partner) return false
    partner.connected = isConnected
    const placed = [...this.partners.values()].filter((other) => other.placed && other !== partner)
    // Those who dialled in go first, so that callers cannot take the place of all that this node chose.
    const victim =
      placed.length >= 2 * this.degree && this.pick(placed.some(isInbound) ? placed.filter(isInbound) : placed)
    // A good link does not make way for a dial that may never connect. One such dial at a time waits without a place.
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

  /** A dial or a link has ended. `forGood` says that the candidate has left, or will never let this node in. */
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
      // Those in this node's part are alive for certain, and strays make the mesh whole.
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
