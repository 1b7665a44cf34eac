/** What a node does when its date jumps ahead, when it was frozen, and when its page is left or shown again. */
import type { Remote } from "../link/Remote.js"
import type { Router } from "../router/Router.js"
import type { Links } from "./Links.js"
import type { Surroundings } from "./Surroundings.js"
import type { Uptime } from "./Uptime.js"

/**
 * A turn that is late by more than this many milliseconds, and by more than `linkTimeout`, shows that the process or
 * the tab was frozen.
 */
const FROZEN = 60_000

/** A turn that is late by this many milliseconds shows that the node was not running, if only for a moment. */
const PAUSED = 1500

export class Waking implements Surroundings {
  /** The total of the date's forward jumps, in milliseconds, that the router has been told of. */
  private reported = 0
  /**
   * By how much the date has jumped ahead without the node knowing yet whether the machine slept or its date was set.
   * If a link turns out to be still open, the machine cannot have slept for long.
   */
  private undecided = 0
  /**
   * This member has had a link to a relay. From then on only such a link proves that it did not sleep, because another
   * member may be a tab that slept on the same machine.
   */
  private goesByRelays = false
  /** When the next turn is due at the latest. The driver sets it. */
  dueAt = Number.POSITIVE_INFINITY

  constructor(
    private readonly uptime: Uptime,
    private readonly router: Router<unknown>,
    private readonly links: Links,
    private readonly wake: () => void,
    private readonly settings: { readonly linkTimeout: number; readonly relay: boolean }
  ) {}

  /** Called at the start of each turn. */
  check(now: number): void {
    const { router } = this
    if (now - this.dueAt > Math.max(FROZEN, this.settings.linkTimeout)) this.thaw()
    const jump = this.uptime.slept(now) - this.reported
    if (jump > 0 || now - this.dueAt > PAUSED) router.records.own.returned()
    if (jump > 0) {
      this.links.debug?.(`the machine slept, or its clock was set ahead, for ${Math.round(jump / 1000)} s`)
      this.reported += jump
      router.jumped(jump)
      this.undecided += jump
      if (!this.links.isPaused) this.resume()
    }
    if (router.neighbours.all.size === 0) this.decide()
  }

  /** Called just before a link opens. */
  opening({ isRelay }: Remote): void {
    this.goesByRelays ||= isRelay && !this.settings.relay
    this.decide()
  }

  readonly poll = (): void => {
    if (this.uptime.slept() > this.reported) this.wake()
  }

  readonly left = (): void => this.links.pause({ reason: "the page was left", goodbye: true })

  readonly returned = (): void => {
    if (this.links.isPaused) this.router.records.own.returned()
    this.resume()
    this.wake()
  }

  /**
   * Counts the date's unexplained jumps as sleep. Called when no link is left to show otherwise, and before a new link
   * opens, which must not be offered packets that may be hours old.
   */
  private decide(): void {
    if (this.undecided > 0) this.router.wasAsleep(this.undecided, this.uptime.now())
    this.undecided = 0
  }

  /**
   * Closes every link after the process was frozen. Packets that waited in the sockets would look new; fetched again
   * over new links, they come with their true age.
   */
  private thaw(): void {
    const { router, links } = this
    router.absence.cutOff(this.dueAt)
    links.cutAll({ reason: "this node was frozen" })
    if (!links.isPaused) this.resume()
  }

  private resume(): void {
    this.links.resume((remote) => {
      if (remote?.isRelay || !this.goesByRelays) this.undecided = 0
    })
  }
}
