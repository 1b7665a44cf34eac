export type { ListenOptions } from "./ListenOptions.js"
export { ListenError } from "./Port.js"
export { WebSocketRelay, type WebSocketRelayOptions } from "./WebSocketRelay.js"
export { WebSocketServer, type WebSocketServerOptions } from "./WebSocketServer.js"
