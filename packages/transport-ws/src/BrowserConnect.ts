import { type Connect, Connection } from "./Connection.js"

export const connect: Connect = (url, _maxFrameBytes, opened) => {
  const socket = new WebSocket(url)
  const connection = new Connection(socket)
  let reason = "the socket could not be opened"
  socket.binaryType = "arraybuffer"
  socket.onopen = () => {
    reason = "the socket failed"
    opened()
  }
  socket.onmessage = ({ data }) => connection.received(typeof data === "string" ? data : new Uint8Array(data))
  socket.onerror = () => connection.failed(reason)
  socket.onclose = (event) => connection.closed(event.code, event.reason)
  return connection
}
