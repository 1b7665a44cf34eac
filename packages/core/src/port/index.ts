/** The code for ports, which a page downloads when it first opens one. */
export { portsOf } from "./Ports.js"
export { answering, request } from "./Requests.js"
