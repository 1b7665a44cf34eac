import type { Local } from "../link/Handshake.js"
import type { SessionMaker } from "../link/Session.js"
import type { Link, LinkEnd } from "../link/Transport.js"

/** Hears when links open and close. One observer can serve many links, since each call has the link's label. */
export interface LinkObserver {
  /** The link has finished its handshake. */
  readonly opened: (label: string) => void
  /** The node is closing the link. `link` is the wrapper that the node was given. */
  readonly closed: (label: string, link: Link) => void
}

/**
 * Wraps a transport's link, and tells an observer when the link opens and closes. Everything else is passed on to the
 * transport's own link. That link is not copied, because it may be an instance of a class, whose methods a copy would
 * lack.
 */
export class ObservedLink implements Link, SessionMaker<Local> {
  constructor(
    private readonly label: string,
    private readonly link: Link & SessionMaker<Local>,
    private readonly observer: LinkObserver
  ) {}

  get kind(): NonNullable<Link["kind"]> {
    return this.link.kind ?? "native"
  }

  get address(): string {
    return this.link.address
  }

  get dialed(): boolean {
    return this.link.dialed ?? false
  }

  get source(): Link["source"] {
    return this.link.source
  }

  get headers(): Link["headers"] {
    return this.link.headers
  }

  get isWatched(): Link["isWatched"] {
    return this.link.isWatched
  }

  get session(): SessionMaker<Local>["session"] {
    return this.link.session
  }

  send(frame: Uint8Array): boolean {
    return this.link.send(frame)
  }

  opened(): void {
    this.link.opened?.()
    this.observer.opened(this.label)
  }

  close(end: LinkEnd): void {
    this.observer.closed(this.label, this)
    this.link.close(end)
  }
}
