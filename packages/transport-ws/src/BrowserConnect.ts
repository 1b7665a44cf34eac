import { type Connect, Connection, type Explain, type MayBeRefusal } from "./Connection.js"

/** A page is never told why a socket did not open. Whether a plain request to the same address is answered narrows it down. */
export const explain: Explain = async ({ protocol, host, hostname, pathname }) => {
  const { origin = "" } = globalThis.location ?? {}
  if (origin.startsWith("https") && protocol === "ws:" && !/^(127\.[\d.]+|\[::1\]|(.*\.)?localhost)$/.test(hostname)) {
    return "mixed content: a page on https needs a wss:// URL"
  }
  const request = { method: "HEAD", mode: "no-cors", credentials: "omit", signal: AbortSignal.timeout(5000) } as const
  return fetch(`${protocol.replace("ws", "http")}//${host}${pathname}`, request).then(
    () =>
      `${host} answers HTTP but refused the WebSocket. See the status in the console's WebSocket error: 404 for a wrong path, 403 if the relay's origins lack ${origin}, 426 if a proxy does not upgrade`,
    () => `${host} does not answer HTTP either: is it running, is its certificate valid, and may this page reach it?`
  )
}

/** To a page, a refusal and a server that is down look the same. */
export const mayBeRefusal: MayBeRefusal = () => true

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
