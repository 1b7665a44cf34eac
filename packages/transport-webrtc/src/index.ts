export type { IceServer, WebRtcTransportOptions } from "./Options.js"
export { WebRtcTransport } from "./WebRtcTransport.js"
