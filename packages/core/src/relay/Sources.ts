/** Enforces a relay's limits on the links and failed logins from each remote address. */
import { Lru } from "../base/Lru.js"
import type { Link, LinkEnd } from "../link/Transport.js"

const MINUTE = 60_000
/**
 * The period, in milliseconds, over which errors of the app's `authorize` hook are counted for each address. A forged
 * login can cause such an error, so the errors are rate-limited. An outage of the app's server causes them too, so the
 * period is short: honest users wait at most this long after the outage ends.
 */
const FAULT_PERIOD = 10_000
/** The most addresses for which failed logins are remembered. */
const MEMORY = 100_000

interface Failures {
  count: number
  readonly until: number
}

export class Sources {
  /** The open links from each address. This map needs no size limit, because the relay limits its total links. */
  private readonly links = new Map<string, Set<Link>>()
  private readonly refusals = new Lru<string, Failures>(MEMORY)
  private readonly faults = new Lru<string, Failures>(MEMORY)

  constructor(
    private readonly maxLinks: number,
    private readonly maxFailures: number,
    private readonly now: () => number
  ) {}

  /** Returns the reason to refuse a link if its address is at its limit of links, and otherwise `undefined`. */
  refusalOf({ source }: Link): LinkEnd | undefined {
    const isFull = source !== undefined && (this.links.get(source)?.size ?? 0) >= this.maxLinks
    return isFull ? { reason: `this address is at its limit of ${this.maxLinks} links` } : undefined
  }

  count(link: Link): void {
    const { source } = link
    if (source === undefined || this.maxLinks === Number.POSITIVE_INFINITY) return
    this.links.set(source, (this.links.get(source) ?? new Set<Link>()).add(link))
  }

  /**
   * Stops counting a link against its address's limit. Call this when the link closes, or turns out to come from one of
   * the operator's own relays.
   */
  release(link: Link): void {
    const links = this.links.get(link.source ?? "")
    if (links?.delete(link) && links.size === 0) this.links.delete(link.source ?? "")
  }

  hasFailedTooOften({ source = "" }: Link): boolean {
    return [this.refusals.get(source), this.faults.get(source)].some(
      (failures) => failures !== undefined && failures.count >= this.maxFailures && this.now() < failures.until
    )
  }

  /** Counts a login that was refused or had expired. */
  failed(link: Link): void {
    this.add(this.refusals, link, MINUTE)
  }

  /** Counts a login for which `authorize` failed, or gave an answer that cannot be used. */
  unchecked(link: Link): void {
    this.add(this.faults, link, FAULT_PERIOD)
  }

  private add(counts: Lru<string, Failures>, { source }: Link, period: number): void {
    if (source === undefined || this.maxFailures === Number.POSITIVE_INFINITY) return
    const known = counts.get(source)
    const failures = known !== undefined && this.now() < known.until ? known : { count: 0, until: this.now() + period }
    failures.count++
    counts.set(source, failures)
  }
}
