export { type ConformanceCase, transportConformance } from "./Conformance.js"
export { databaseConformance } from "./DatabaseConformance.js"
export { MemoryDatabase } from "./MemoryDatabase.js"
export { type MemoryLinkOptions, MemoryNetwork, type MemoryNetworkOptions } from "./MemoryNetwork.js"
