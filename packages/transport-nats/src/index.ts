export { NatsError, NatsTransport, type NatsTransportOptions } from "./NatsTransport.js"
