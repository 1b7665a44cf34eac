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
  /**
   * The machine's date jumps ahead when the machine sleeps or the date is set. This is the total of the jumps that the
   * router has been told about so far, in milliseconds.
   */
  private reported = 0
  /**
   * The milliseconds by which the date has jumped ahead for a reason that is not known yet: either the machine slept,
   * or its date was set. This is reset to 0 if a link proves to be still open, because a long sleep would have broken
   * the link.
   */
  private undecided = 0
  /**
   * Whether this member has ever had a link to a relay. When the date jumps ahead, a link that is still open normally
   * proves that the machine did not sleep. If this flag is set, only a link to a relay counts as such proof. A link to
   * another member may lead to a browser tab on the same machine, and so could survive a sleep.
   */
  private goesByRelays = false
  /**
   * The time by which the node's main loop should next run. The loop sets this at the end of each pass. If the next
   * pass comes much later than this, the process must have been frozen.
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
   * If the machine's date has jumped ahead and the cause is still unknown, concludes that the machine slept. Only a
   * link that stayed open through the jump could prove otherwise, so this is called when no link is left. It is also
   * called before a link opens, so that the new neighbour is not offered stored packets that may be hours old.
   */
  private decide(): void {
    if (this.undecided > 0) this.router.wasAsleep(this.undecided, this.uptime.now())
    this.undecided = 0
  }

  /**
   * Closes every link after the process was frozen, to discard the packets that waited in the sockets. A packet's age
   * would not include that wait, so the packet would look newer than it is. The node fetches those packets again over
   * new links, and they then arrive with their true age.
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
