/**
 * `@floodmesh/transport-ws/internal`: what the test relay of `@floodmesh/client` needs to behave as a real connection does.
 *
 * This entry point is for the floodmesh packages only. It has no compatibility guarantee, and any release may change or
 * remove it. The client is bundled with its own copy of this package, so their versions always match.
 */
export { SharedLogin } from "./shared/SharedLogin.js"
