export { type MemoryLinkOptions, MemoryNetwork, type MemoryNetworkOptions } from "./MemoryNetwork.js"
