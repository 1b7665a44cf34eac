export { CallTimeout } from "./Client.js"
export { MeshRpc } from "./MeshRpc.js"
export { CallError } from "./Wire.js"
