/**
 * Tracks the first attempt that a newly started relay makes to connect to each of the other relays. Until all of these
 * attempts have finished, the relay does not know which of the other relays are up.
 */
import type { LinkHost } from "../link/Transport.js"
import { ObservedLink } from "./ObservedLink.js"

export class FirstDials {
  /** The addresses for which the first connection attempt is still in progress. */
  private readonly pending = new Set<string>()

  get isPending(): boolean {
    return this.pending.size > 0
  }

  /** Wraps `host` so that we see each connection attempt start and finish. Give the wrapper to the transport. */
  watch(host: LinkHost): LinkHost {
    const { pending } = this
    const finished = (address: string): void => void pending.delete(address)
    const observer = { opened: finished, closed: finished }
    return {
      ...host,
      willDial: (address) => {
        pending.add(address)
        host.willDial?.(address)
      },
      dialFailed: (address, end) => {
        finished(address)
        host.dialFailed(address, end)
      },
      attach: (link) => host.attach(pending.has(link.address) ? new ObservedLink(link.address, link, observer) : link)
    }
  }
}
