export { testRelay } from "./OpenTestRelay.js"
export type { Access, LoginRequest, StoredChange, StoredEntry, TestRelay, TestRelayOptions } from "./TestRelay.js"
