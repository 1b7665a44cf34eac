export { HyperswarmTransport } from "./HyperswarmTransport.js"
export type { HyperswarmTransportOptions } from "./Options.js"
