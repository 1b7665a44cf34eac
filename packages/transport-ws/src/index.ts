export type { WebSocketConnectOptions } from "./shared/Connect.js"
export { WebSocketTransport, type WebSocketTransportOptions } from "./WebSocketTransport.js"
