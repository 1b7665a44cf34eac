import * as Net from "node:net"
import { Effect } from "effect"

/** A TCP proxy on loopback. With no `target` it hangs up on every caller. */
export const proxy = (target?: number) =>
  Effect.gen(function* () {
    const sockets = new Set<Net.Socket>()
    const replies = new Map<Net.Socket, Net.Socket>()
    const deafened = new Map<Net.Socket, Net.Socket>()
    const server = Net.createServer((near) => {
      if (self.target === undefined) {
        self.turnedAway++
        return void near.destroy()
      }
      const far = Net.connect(self.target, "127.0.0.1")
      replies.set(far, near)
      self.dials++
      for (const [from, to] of [
        [near, far],
        [far, near]
      ] as const) {
        sockets.add(from.setNoDelay())
        from.on("error", () => {}).pipe(to)
      }
    })
    const cut = () => {
      for (const socket of sockets) socket.destroy()
      sockets.clear()
    }
    yield* Effect.async<void>((resume) => void server.listen(0, "127.0.0.1", 1024, () => resume(Effect.void)))
    yield* Effect.addFinalizer(() => Effect.sync(() => server.close() && cut()))
    const self = {
      target,
      url: `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`,
      cut,
      /** The bytes that the target has sent. */
      replied: () => [...replies.keys()].reduce((sum, far) => sum + far.bytesRead, 0),
      /** How many connections it has passed on, and how many of them are open. */
      dials: 0,
      open: () => [...replies.values()].filter((near) => !near.destroyed).length,
      /** Callers that it hung up on. */
      turnedAway: 0,
      /** Bytes that `blackHole` has discarded. */
      swallowed: 0,
      /** The present connections are no longer read. */
      pause: () => {
        for (const socket of sockets) socket.unpipe().pause()
      },
      /** What the target sends on the present connections is not read until `resume`. The other way stays open. */
      deafen: () => {
        for (const [far, near] of replies) deafened.set(far.unpipe().pause(), near)
      },
      /** Leaves alone a connection that was made since `deafen`: piped again, it would carry every byte twice. */
      resume: () => {
        for (const [far, near] of deafened) far.destroyed ? near.destroy() : far.pipe(near)
        deafened.clear()
      },
      /** The present connections are read, and nothing gets through, not even their end. */
      blackHole: () => {
        for (const socket of sockets)
          socket
            .unpipe()
            .on("data", (data) => {
              self.swallowed += data.length
            })
            .resume()
      }
    }
    return self
  })
