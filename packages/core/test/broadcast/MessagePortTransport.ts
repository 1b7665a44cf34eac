import { Transport } from "@floodmesh/core"
import { Effect, Layer } from "effect"

/** One link, to the node that holds the other port. `null` tells it that the link is over. */
export const messagePortTransport = (port: MessagePort): Layer.Layer<Transport> =>
  Layer.succeed(Transport, {
    open: (host) =>
      Effect.gen(function* () {
        const close = () => {
          port.postMessage(null)
          port.close()
        }
        const send = (frame: Uint8Array) => {
          port.postMessage(frame)
          // A port never says that it is full. The node's own flow control bounds what is in flight.
          return true
        }
        const listener = host.attach({ address: "port", send, close })
        port.onmessage = ({ data }) => {
          if (data instanceof Uint8Array) listener.frame(data)
          else if (data === null) listener.closed({ reason: "the other end closed the port" })
          else listener.malformed("a message that is not bytes")
        }
        yield* Effect.addFinalizer(() => Effect.sync(close))
      })
  })
