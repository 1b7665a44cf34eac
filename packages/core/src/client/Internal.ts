/**
 * `@floodmesh/core/internal`: what `@floodmesh/client` needs of core beyond its public exports.
 *
 * This entry point is for the floodmesh packages only. It has no compatibility guarantee, and any release may change or
 * remove it. The client is bundled with its own copy of core, so their versions always match.
 */

export { invalid, misfit, notJson } from "../base/Errors.js"
export { after, type Eventually, isPending } from "../base/Eventually.js"
export { awaitValue } from "../base/Watched.js"
export { nodeOf } from "../broadcast/Broadcast.js"
export { engineOf } from "../journal/Engine.js"
export { STATE } from "../node/Directory.js"
export { dropped } from "../node/Node.js"
export { checkTopic } from "../node/Options.js"
export { shortenLastFlush } from "../node/Start.js"
export { toJson } from "../presence/Json.js"
export { liveRosterOf } from "../presence/LiveRoster.js"
export { fromUtf8, isBytes } from "../wire/Bytes.js"
export { bytesOf, callsOf } from "./Calls.js"
export { Hub } from "./Hub.js"
export { PlainJournal } from "./Journal.js"
export { stopped } from "./Lifecycle.js"
export { Cell, guarded } from "./Listeners.js"
