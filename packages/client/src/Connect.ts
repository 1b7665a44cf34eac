import { WebSocketTransport } from "@floodmesh/transport-ws"
import type { Connection, ConnectOptions } from "./Connection.js"
import { coded } from "./Errors.js"
import { urlsOf } from "./Layer.js"
import { connectionOn } from "./OpenConnection.js"
import { openRoom } from "./OpenRoom.js"

/**
 * Connects to a relay by its base URL, such as `wss://example.org/mesh`, and returns at once. The rooms that are joined
 * on the connection share one socket and one login. With several URLs it keeps a socket to each.
 */
export const connect: (url: string | URL | ReadonlyArray<string | URL>, options?: ConnectOptions) => Connection = coded(
  (url, options = {}) =>
    connectionOn((login) => WebSocketTransport.connect({ urls: urlsOf(url), login }), options, openRoom)
)
