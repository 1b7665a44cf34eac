export { CallTimeout, type ProtocolOptions } from "./Client.js"
export { MeshRpc } from "./MeshRpc.js"
export { CallError } from "./Wire.js"
