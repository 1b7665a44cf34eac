/** Servers that keep a client at "connecting", each for another reason. All are closed when the test ends. */
import { once } from "node:events"
import * as Http from "node:http"
import * as Net from "node:net"
import { onTestFinished } from "vitest"
import { WebSocketServer } from "ws"
import { startRelay } from "./Rooms.js"

const serve = async (server) => {
  const sockets = []
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})))
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return `ws://127.0.0.1:${server.address().port}/lobby`
}

export const never = () => new Promise(() => {})

export const nothingListening = async () => {
  const server = Net.createServer()
  const url = await serve(server)
  await once(server.close(), "close")
  return url
}

/** It passes requests on without their `Upgrade` header, as nginx does by default. */
export const plainProxy = async () => {
  const { relay } = await startRelay()
  return serve(
    Http.createServer(({ url: path, method }, response) => {
      const request = { host: "127.0.0.1", port: relay.port, path, method, agent: false }
      Http.request(request, (answer) => answer.pipe(response.writeHead(answer.statusCode))).end()
    })
  )
}

export const wrongPath = async () => (await startRelay({ path: "/mesh" })).url

export const silentServer = () => serve(Net.createServer())

export const otherWebSocket = () => {
  const server = Http.createServer()
  new WebSocketServer({ server })
  return serve(server)
}
