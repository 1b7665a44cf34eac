/**
 * Tracks the first attempt that a newly started relay makes to connect to each of the other relays. Until all of these
 * attempts have finished, the relay does not know which of the other relays are up.
 */
import type { LinkHost } from "../link/Transport.js"

export class FirstDials {
  /** The addresses for which the first connection attempt is still in progress. */
  private readonly pending = new Set<string>()

  get isPending(): boolean {
    return this.pending.size > 0
  }

  /** Wraps `host` so that we see each connection attempt start and finish. Give the wrapper to the transport. */
  watch(host: LinkHost): LinkHost {
    const { pending } = this
    return {
      ...host,
      willDial: (address) => {
        pending.add(address)
        host.willDial?.(address)
      },
      dialFailed: (address, end) => {
        pending.delete(address)
        host.dialFailed(address, end)
      },
      attach: (link) => {
        if (!pending.has(link.address)) return host.attach(link)
        return host.attach({
          ...link,
          opened: () => {
            pending.delete(link.address)
            link.opened?.()
          },
          close: (end) => {
            pending.delete(link.address)
            link.close(end)
          }
        })
      }
    }
  }
}
