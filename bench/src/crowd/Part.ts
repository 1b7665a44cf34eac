import { NatsTransport } from "@floodmesh/transport-nats"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"
import { runForGood } from "../harness/Nodes.js"

/** At the default, keeping 10,000 links alive would by itself fill the core that all the clients share. */
export const LIMITS = { linkTimeout: 60_000, handshakeTimeout: 60_000 }

/** The relay of `pnpm crowd`, for `harness/serve.js`. Its arguments are the URL of NATS and a port. */
export const CONTENDERS = {
  floodmesh: async () => ({
    serve: (): Promise<number> =>
      Effect.gen(function* () {
        const [nats = "", port] = process.argv.slice(4)
        const upstream = yield* NatsTransport.make({ urls: [nats] })
        return (yield* WebSocketRelay.make({ ...LIMITS, upstream, port: Number(port) })).port
      }).pipe(runForGood)
  })
}
