import { RpcServer } from "@effect/rpc"
import { MeshRpc } from "@floodmesh/core/rpc"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Stream from "effect/Stream"
import { Oracle, plainNode, Questions } from "./Oracle.js"

const handlers = Questions.toLayer({
  Ask: ({ question }) =>
    Effect.map(MeshRpc.caller, (caller) => ({ answer: question.toUpperCase(), caller, agent: navigator.userAgent })),
  Wait: () => Stream.concat(Stream.make("waiting"), Stream.never)
})

const answer = (url: string) =>
  void Layer.scopedDiscard(Oracle.advertise({ place: "a public record" })).pipe(
    Layer.provide(RpcServer.layer(Questions)),
    Layer.provide([handlers, MeshRpc.layerProtocolServer()]),
    Layer.provide(plainNode(url)),
    Layer.launch,
    Effect.runPromise
  )

Object.assign(globalThis, { answer })
