/** Tells a relay that has just started whether it has tried each of its peers once, and so knows which of them are up. */
import type { LinkHost } from "../link/Transport.js"

export class FirstDials {
  /** The addresses whose first dial has neither become a link nor failed. */
  private readonly pending = new Set<string>()

  get isPending(): boolean {
    return this.pending.size > 0
  }

  /** The host to give to the transport in place of `host`. */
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
