import { once } from "node:events"
import * as Net from "node:net"
import { onTestFinished } from "vitest"

/** A TCP proxy on loopback that counts the bytes of both directions, and holds each for `delay` milliseconds. */
export const wire = async (target: number, delay = 0) => {
  const sockets = new Set<Net.Socket>()
  const later = (act: () => unknown) => (delay > 0 ? setTimeout(act, delay) : act())
  const pass = (from: Net.Socket, to: Net.Socket) => {
    sockets.add(from.setNoDelay())
    from.on("error", () => {}).on("close", () => later(() => to.destroy()))
    from.on("data", (data) => {
      self.bytes += data.length
      if (!self.isSilent) later(() => to.write(data))
    })
  }
  const server = Net.createServer((near) => {
    const far = Net.connect(target, "127.0.0.1")
    pass(near, far)
    pass(far, near)
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  const { port } = server.address() as Net.AddressInfo
  const self = { port, url: `ws://127.0.0.1:${port}`, bytes: 0, isSilent: false }
  return self
}
