import * as Net from "node:net"
import { Effect } from "effect"

/** A proxy on loopback that refuses a request if `statusOf` gives a status for its path. `paths` lists all requests. */
export const guard = (target: number, statusOf: (path: string) => number | undefined) =>
  Effect.gen(function* () {
    const [paths, sockets] = [[] as Array<string>, [] as Array<Net.Socket>]
    const server = Net.createServer((near) => {
      sockets.push(near.on("error", () => {}))
      near.once("data", (request) => {
        const [, path] = String(request).split(" ")
        const status = statusOf(path)
        paths.push(path)
        if (status !== undefined) return void near.end(`HTTP/1.1 ${status} No\r\nContent-Length: 0\r\n\r\n`)
        const far = Net.connect(target, "127.0.0.1").on("error", () => {})
        sockets.push(far)
        far.write(request)
        near.pipe(far).pipe(near)
      })
    })
    yield* Effect.async<void>((resume) => void server.listen(0, "127.0.0.1", () => resume(Effect.void)))
    yield* Effect.addFinalizer(() => Effect.sync(() => server.close() && sockets.map((socket) => socket.destroy())))
    return { url: `ws://127.0.0.1:${(server.address() as Net.AddressInfo).port}`, paths }
  })
