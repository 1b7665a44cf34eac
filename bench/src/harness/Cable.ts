import * as Net from "node:net"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

const HOST = "127.0.0.1"

/** A TCP proxy on loopback, which gives a listener a fixed address across its restarts. */
export interface Cable {
  readonly url: string
  /** The bytes carried so far, from callers and to them. */
  readonly bytes: { readonly up: number; readonly down: number }
  /** Swallows what both ends send for this long, and then hangs up on them. */
  readonly cut: (millis: number) => Effect.Effect<void>
}

/** Each caller is put through to the port that `target` gives then, or hung up on if there is none. */
export const makeCable = (target: () => number | undefined): Effect.Effect<Cable, never, Scope.Scope> =>
  Effect.gen(function* () {
    const sockets = new Set<Net.Socket>()
    const bytes = { up: 0, down: 0 }
    const join = (from: Net.Socket, to: Net.Socket, way: keyof typeof bytes): void => {
      sockets.add(from.setNoDelay())
      from.on("error", () => to.destroy()).on("close", () => sockets.delete(from))
      from.pipe(to)
      from.on("data", ({ length }) => {
        bytes[way] += length
      })
    }
    const server = Net.createServer((near) => {
      const port = target()
      if (port === undefined) return void near.destroy()
      const far = Net.connect(port, HOST)
      join(near, far, "up")
      join(far, near, "down")
    })
    yield* Effect.async<void>((resume) => void server.listen(0, HOST, () => resume(Effect.void)))
    yield* Effect.addFinalizer(() => Effect.sync(() => server.close()))
    const cut = Effect.fnUntraced(function* (millis: number) {
      const doomed = [...sockets].map((socket) => socket.unpipe().resume())
      yield* Effect.ensuring(
        Effect.sleep(millis),
        Effect.forEach(doomed, (socket) => Effect.sync(() => socket.destroy()))
      )
    })
    // Only a server on a pipe has a string for its address.
    return { url: `ws://${HOST}:${(server.address() as Net.AddressInfo).port}`, bytes, cut }
  })
