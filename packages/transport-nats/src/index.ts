export { NatsError, NatsTransport } from "./NatsTransport.js"
export type { NatsTransportOptions } from "./Options.js"
