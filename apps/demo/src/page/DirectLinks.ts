/** WebRTC behind a switch. Only the transport stops and starts, so the node keeps its identity and its history. */
import { type InvalidOption, Transport, type TransportService } from "@floodmesh/core"
import { type IceServer, WebRtcTransport } from "@floodmesh/transport-webrtc"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import * as SubscriptionRef from "effect/SubscriptionRef"
import { remembered } from "./Remembered.js"

const saved = remembered("direct", Schema.Boolean)
const position = Effect.runSync(SubscriptionRef.make(saved.load() ?? true))

/** The demo's own STUN responder. No outside server is asked. */
const iceServers = (): Promise<ReadonlyArray<IceServer>> => fetch("/ice").then((response) => response.json())

const switched = (webRtc: TransportService): TransportService => ({
  open: (host) => {
    // WebRTC says this when it opens. If nobody did, a node that its relay has refused would wait for ever.
    host.gaveUp?.({ reason: "direct links cannot join a room by themselves" })
    const running = Effect.scoped(Effect.zipRight(webRtc.open(host), Effect.never))
    return position.changes.pipe(
      Stream.flatMap((isOn) => (isOn ? running : Stream.empty), { switch: true }),
      Stream.runDrain,
      Effect.interruptible,
      Effect.forkScoped,
      Effect.asVoid
    )
  }
})

/** This tab's direct links, and their switch. */
export const DirectLinks = {
  layer: Layer.provide(
    Layer.effect(Transport, Effect.map(Transport, switched)),
    WebRtcTransport.layer({ iceServers })
  ) satisfies Layer.Layer<Transport, InvalidOption>,
  isOn: (): boolean => Effect.runSync(SubscriptionRef.get(position)),
  turn: (isOn: boolean): void => {
    saved.save(isOn)
    Effect.runFork(SubscriptionRef.set(position, isOn))
  }
}
