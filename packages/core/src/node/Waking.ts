/**
 * How a node recovers from interruptions: the machine slept or its date was set ahead, the process was frozen, or the
 * browser page was left and then shown again.
 */
import type { Remote } from "../link/Remote.js"
import type { Router } from "../router/Router.js"
import type { Links } from "./Links.js"
import type { Surroundings } from "./Surroundings.js"
import type { Uptime } from "./Uptime.js"

/**
 * If the node's main loop runs late by more than this many milliseconds, and also by more than `linkTimeout`, the node
 * concludes that its process or browser tab was frozen.
 */
const FROZEN = 60_000

/**
 * If the node's main loop runs more than this many milliseconds late, the node concludes that it was briefly suspended.
 */
const PAUSED = 1500

export class Waking implements Surroundings {
  /** How many milliseconds of forward jumps in the machine's date have been reported to the router so far. */
  private reported = 0
  /**
   * The milliseconds by which the date has jumped ahead for a reason that is not known yet: either the machine slept,
   * or its date was set. If a link turns out to be still open, the machine cannot have slept for long.
   */
  private undecided = 0
  /**
   * Whether this member has ever had a link to a relay. If so, only a surviving link to a relay proves that the machine
   * did not sleep. A link to another member proves nothing, as that member may be a tab on the same machine.
   */
  private goesByRelays = false
  /**
   * The time by which the node's main loop should next run, as set by the loop. Running much later reveals a freeze.
   */
  dueAt = Number.POSITIVE_INFINITY

  constructor(
    private readonly uptime: Uptime,
    private readonly router: Router<unknown>,
    private readonly links: Links,
    private readonly wake: () => void,
    private readonly settings: { readonly linkTimeout: number; readonly relay: boolean }
  ) {}

  /** Detects whether the machine slept or the process was frozen. Called at the start of each pass of the main loop. */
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
   * Treats any unexplained forward jumps of the date as time that the machine slept. Called when no link is left that
   * could prove otherwise. Also called before a link opens, so that the new neighbour is not offered packets that may
   * be hours old.
   */
  private decide(): void {
    if (this.undecided > 0) this.router.wasAsleep(this.undecided, this.uptime.now())
    this.undecided = 0
  }

  /**
   * Closes every link after the process was frozen, because packets that waited in the sockets meanwhile would look
   * new. The node fetches those packets again over new links, and they then arrive with their true age.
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
