import * as Net from "node:net"
import { Effect } from "effect"

/** Reads all that `from` sends at once, as a bloated buffer does, and passes it on at `rate` bytes a second. */
const trickle = (from: Net.Socket, to: Net.Socket, rate: number, onPassed: (bytes: number) => void) => {
  let held = Buffer.alloc(0)
  let last = performance.now()
  const timer = setInterval(() => {
    const now = performance.now()
    const size = Math.floor((rate * (now - last)) / 1000)
    last = now
    if (held.length > 0) to.write(held.subarray(0, size))
    onPassed(Math.min(size, held.length))
    held = held.subarray(size)
  }, 10)
  from.on("data", (data) => {
    held = Buffer.concat([held, data])
  })
  from.on("error", () => {}).setNoDelay()
  from.on("close", () => {
    clearInterval(timer)
    to.destroy()
  })
}

/** A TCP proxy on loopback that carries `rate` bytes a second each way. `connections` counts the calls to it. */
export const throttle = (target: number, rate: number) =>
  Effect.gen(function* () {
    const connections: Array<Net.Socket> = []
    /** The bytes that have been passed on to the target, and from it. */
    const passed = { up: 0, down: 0 }
    const server = Net.createServer((near) => {
      const far = Net.connect(target, "127.0.0.1")
      connections.push(near)
      trickle(near, far, rate, (bytes) => (passed.up += bytes))
      trickle(far, near, rate, (bytes) => (passed.down += bytes))
    })
    yield* Effect.async<void>((resume) => void server.listen(0, "127.0.0.1", () => resume(Effect.void)))
    yield* Effect.addFinalizer(() => Effect.sync(() => server.close() && connections.map((near) => near.destroy())))
    return { url: `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`, connections, passed }
  })
