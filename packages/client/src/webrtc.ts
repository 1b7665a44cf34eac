import { WebRtcTransport } from "@floodmesh/transport-webrtc"
// So that the bundler puts all that the two entries share in the main one, and a page fetches one file.
import "./index.js"
import { transportLayers } from "./Layer.js"
import type { Transport } from "./Room.js"

/** STUN servers, which tell a member its public address, and TURN servers, which forward where no path exists. */
type IceServers = ReadonlyArray<{
  readonly urls: string | ReadonlyArray<string>
  readonly username?: string | undefined
  readonly credential?: string | undefined
}>

/** How a member finds paths to others, and how many it wants. */
export interface WebRtcOptions {
  /** Default none, which crosses no NAT. A function is called for each connection, so it can renew credentials. */
  readonly iceServers?: IceServers | (() => IceServers | PromiseLike<IceServers>) | undefined
  /** How many direct links to seek. The member keeps at most twice as many. Default 4. */
  readonly degree?: number | undefined
  /** Default: the global one. Node has none, so pass one there, such as that of `node-datachannel/polyfill`. */
  readonly RTCPeerConnection?: (new (configuration: never) => object) | undefined
}

/** Direct links to other members, for the option `transports`. Where there is no direct path, the relay carries on. */
export const webRtc = (options?: WebRtcOptions): Transport => {
  const transport = { name: "webrtc" }
  // The transport checks the class that it is given.
  transportLayers.set(transport, WebRtcTransport.layer(options as Parameters<typeof WebRtcTransport.layer>[0]))
  return transport
}
