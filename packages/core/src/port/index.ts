/** All that a page fetches when it first opens a port. */
export { portsOf } from "./Ports.js"
export { answering, request } from "./Requests.js"
