export { WebSocketTransport, type WebSocketTransportOptions } from "./WebSocketTransport.js"
