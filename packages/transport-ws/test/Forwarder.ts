import { once } from "node:events"
import * as Net from "node:net"
import { pipeline } from "node:stream"
import { onTestFinished } from "vitest"

/** A proxy to a port on loopback that gives each connection this `X-Forwarded-For`. Gives its base URL. */
export const forwarder = async (port: number | string, header: string) => {
  const server = Net.createServer((caller) =>
    caller.once("data", (head) => {
      const relay = Net.connect(Number(port), "127.0.0.1")
      relay.write(`${head}`.replace("\r\n", `\r\nX-Forwarded-For: ${header}\r\n`))
      pipeline(caller, relay, caller, () => {})
    })
  ).listen(0, "127.0.0.1")
  onTestFinished(() => void server.close())
  await once(server, "listening")
  return `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`
}
