/** What a node does when its date jumps ahead, when it was frozen, and when its page is left or shown again. */
import type { Remote } from "../link/Session.js"
import type { Router } from "../router/Router.js"
import type { Links } from "./Links.js"
import type { Surroundings } from "./Surroundings.js"
import type { Uptime } from "./Uptime.js"

/** A turn that is later than this, and than `linkTimeout`, shows that the process or the tab was frozen. */
const FROZEN = 60_000

export class Waking implements Surroundings {
  /** Jumps that may have been sleep or a change of the date. A link that lives on shows that nobody waited for long. */
  private undecided = 0
  /** Another member may be a tab that slept on the same machine, so only a relay's link counts once there was one. */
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
    const jump = this.uptime.slept(now) - router.timeline.slept
    if (jump > 0) {
      router.jumped(jump)
      this.undecided += jump
      if (!this.links.isPaused) this.resume()
    }
    if (router.neighbours.all.size === 0) this.decide()
  }

  /** Called just before a link opens. */
  opening({ relay }: Remote): void {
    this.goesByRelays ||= relay && !this.settings.relay
    this.decide()
  }

  readonly poll = (): void => {
    if (this.uptime.slept() > this.router.timeline.slept) this.wake()
  }

  readonly left = (): void => this.links.pause({ reason: "the page was left", goodbye: true })

  readonly returned = (): void => {
    if (this.links.isPaused) this.router.records.own.returned()
    this.resume()
    this.wake()
  }

  /** Takes the undecided jumps for sleep: no link is left, or a new one must not be offered what may be hours old. */
  private decide(): void {
    if (this.undecided > 0) this.router.slept(this.undecided, this.uptime.now())
    this.undecided = 0
  }

  /** Both clocks have gone on, but what waited in the sockets would pass for new. Catch-up brings it with its age. */
  private thaw(): void {
    const { router, links } = this
    router.absence.unlinked(this.dueAt + router.timeline.slept)
    links.cutAll({ reason: "this node was frozen" })
    if (!links.isPaused) this.resume()
  }

  private resume(): void {
    this.links.resume((remote) => {
      if (remote?.relay || !this.goesByRelays) this.undecided = 0
    })
  }
}
