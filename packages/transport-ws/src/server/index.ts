export { ListenError, type ListenOptions } from "./Listener.js"
export { WebSocketRelay, type WebSocketRelayOptions } from "./WebSocketRelay.js"
export { WebSocketServer, type WebSocketServerOptions } from "./WebSocketServer.js"
