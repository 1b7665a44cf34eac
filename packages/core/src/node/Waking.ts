/** What a node does when its date jumps ahead, and when its page is left or shown again. */
import type { Router } from "../router/Router.js"
import type { Links } from "./Links.js"
import type { Surroundings } from "./Surroundings.js"
import type { Uptime } from "./Uptime.js"

export class Waking implements Surroundings {
  /** Jumps that may have been sleep or a change of the date. A link that lives on shows that nobody waited for long. */
  private undecided = 0

  constructor(
    private readonly uptime: Uptime,
    private readonly router: Router<unknown>,
    private readonly links: Links,
    private readonly wake: () => void
  ) {}

  /** Called at the start of each turn. */
  check(now: number): void {
    const { router } = this
    const jump = this.uptime.slept(now) - router.timeline.slept
    if (jump > 0) {
      router.jumped(jump)
      this.undecided += jump
      if (!this.links.isPaused) this.resume()
    }
    if (router.neighbours.all.size === 0) this.decide()
  }

  /** Takes the undecided jumps for sleep: no link is left, or a new one must not be offered what may be hours old. */
  readonly decide = (): void => {
    if (this.undecided > 0) this.router.slept(this.undecided, this.uptime.now())
    this.undecided = 0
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

  private resume(): void {
    this.links.resume(() => {
      this.undecided = 0
    })
  }
}
