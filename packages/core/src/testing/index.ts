export { type ConformanceCase, transportConformance } from "./Conformance.js"
export { MemoryDatabase } from "./MemoryDatabase.js"
export { type MemoryLinkOptions, MemoryNetwork, type MemoryNetworkOptions } from "./MemoryNetwork.js"
export { databaseConformance } from "./DatabaseConformance.js"
