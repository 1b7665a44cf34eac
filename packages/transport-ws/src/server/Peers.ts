/** A relay's links to the relays that its `peers` option names. */
import type { InvalidOption, LinkHost, TransportService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import * as Metric from "effect/Metric"
import { asBase } from "../Url.js"
import { dialing } from "../WebSocketTransport.js"

const failures = Metric.counter("floodmesh_peer_dial_failures_total", {
  description: "Dials of a peered relay that opened no socket.",
  incremental: true
})

/** A relay logs each failed dial that it hears of. This counts them all, and passes on only a change of reason. */
const withoutRepeats = (host: LinkHost): LinkHost => {
  const reasons = new Map<string, string>()
  return {
    ...host,
    attach: (link) => {
      reasons.delete(link.address)
      return host.attach(link)
    },
    dialFailed: (address, end) => {
      failures.unsafeUpdate(1, [])
      if (reasons.get(address) !== end.reason) host.dialFailed(address, end)
      reasons.set(address, end.reason)
    }
  }
}

/** Dials each base URL, once for every room. The diallers' own warnings are off, since each room would repeat them. */
export const dialingPeers = (peers: ReadonlyArray<URL>): Effect.Effect<TransportService, InvalidOption> =>
  Effect.map(dialing({ urls: peers.map((url) => asBase(url).href) }), (dialer) => ({
    open: (host) => Logger.withMinimumLogLevel(dialer.open(withoutRepeats(host)), LogLevel.Error)
  }))
