/** What RFC 9110 and 9112 ask of a server that reads a request, and `node:http` leaves to its caller. */
import type * as Http from "node:http"
import type * as Net from "node:net"
import type { Duplex } from "node:stream"
import * as Tls from "node:tls"

/** The path as it was sent, also of a target that is a whole URL. */
export const pathOf = ({ url = "" }: Http.IncomingMessage): string =>
  url.replace(/^[a-z]+:\/\/[^/?]*/i, "").split("?")[0] || "/"

/**
 * Ignores a request's offer to upgrade, such as `h2c` from `curl --http2`, and has the server's own routes answer it.
 *
 * Once a server has an `upgrade` listener, Node takes every such request off its HTTP parser, with the body unread. So
 * the request is put back on the socket without the offer, and the socket is handed to the server as if it were new.
 */
export const serveAsPlain = (server: Net.Server, request: Http.IncomingMessage, socket: Duplex, head: Buffer): void => {
  const { method, url, httpVersion, rawHeaders } = request
  const fields = rawHeaders.flatMap((name, i) =>
    i % 2 === 1 || /^(upgrade|connection|http2-settings)$/i.test(name) ? [] : `${name}: ${rawHeaders[i + 1]}`
  )
  // Node drops fields past `maxHeadersCount`. If the body's length was among them, `close` keeps the body from being
  // read as a second request.
  const lines = [`${method} ${url} HTTP/${httpVersion}`, "Connection: close", ...fields, "", ""]
  socket.unshift(Buffer.concat([Buffer.from(lines.join("\r\n"), "latin1"), head]))
  server.emit(server instanceof Tls.Server ? "secureConnection" : "connection", socket)
}
