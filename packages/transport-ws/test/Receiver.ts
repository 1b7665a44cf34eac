/** The app's end of a webhook. It checks each request with the `standardwebhooks` library, as an app would. */
import { once } from "node:events"
import * as Http from "node:http"
import type { AddressInfo } from "node:net"
import { text } from "node:stream/consumers"
import { Webhook } from "standardwebhooks"

export const SECRET = `whsec_${Buffer.from("a webhook's secret of 32 bytes..").toString("base64")}`

type Respond = (response: Http.ServerResponse, count: number) => unknown

/** `respond` gets the number of the request, from 1. A request with a wrong signature gets 401 and is not listed. */
export const startReceiver = async (respond: Respond = (response) => response.end()) => {
  const requests: Array<{ url; headers; changes; response: Http.ServerResponse }> = []
  const server = Http.createServer(async (request, response) => {
    const { url, headers } = request
    try {
      const { changes } = new Webhook(SECRET).verify(await text(request), headers as never) as { changes }
      requests.push({ url, headers, changes, response })
    } catch {
      return response.writeHead(401).end()
    }
    return respond(response, requests.length)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  const { port } = server.address() as AddressInfo
  return {
    server,
    requests,
    url: `http://127.0.0.1:${port}/hook`,
    /** The changes of the requests that it has answered with 200. */
    taken: () =>
      requests
        .filter(({ response }) => response.headersSent && response.statusCode === 200)
        .flatMap(({ changes }) => changes),
    stop: () => server.close().closeAllConnections(),
    restart: () => once(server.listen(port, "127.0.0.1"), "listening")
  }
}
