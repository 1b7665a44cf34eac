/** The code for ports, the named paths for libraries' own traffic. A page downloads it when it first opens a port. */
export { portsOf } from "./Ports.js"
export { answering, request } from "./Requests.js"
