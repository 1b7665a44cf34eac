/** Members in Node that meet through a relay and link directly, on loopback. */
import { type BroadcastOptions, Transport } from "@floodmesh/core"
import { WebRtcTransport, type WebRtcTransportOptions } from "@floodmesh/transport-webrtc"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Layer } from "effect"
import { loopback } from "../../packages/transport-webrtc/test/Loopback.js"
import { closable, memberOn } from "./Members.js"

export const directMember = (
  url: string,
  options: BroadcastOptions = {},
  given?: ReturnType<typeof loopback>,
  more: WebRtcTransportOptions = {}
) =>
  Effect.gen(function* () {
    const Connection = given ?? loopback()
    const webRtc = WebRtcTransport.layer({ RTCPeerConnection: Connection, ...more })
    const transport = yield* Layer.build(Transport.merge(WebSocketTransport.layer({ urls: [url] }), webRtc))
    const node = yield* memberOn(transport, options)
    const linksOf = (direct: boolean) => Effect.runSync(node.links).filter((link) => link.direct === direct)
    return { ...node, Connection, direct: () => linksOf(true), relays: () => linksOf(false) }
  }).pipe(closable)
