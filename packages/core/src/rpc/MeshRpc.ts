import * as RpcClient from "@effect/rpc/RpcClient"
import type { RpcClientError } from "@effect/rpc/RpcClientError"
import * as RpcServer from "@effect/rpc/RpcServer"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { InvalidOption } from "../base/Errors.js"
import { Broadcast } from "../broadcast/Broadcast.js"
import type { PeerId } from "../wire/Bytes.js"
import { makeProtocolClient, Notifying, type ProtocolOptions } from "./Client.js"
import { Caller, makeProtocolServer } from "./Server.js"
import { CallError } from "./Wire.js"

/** Carries `@effect/rpc` over channels, between any two peers of a room. */
export const MeshRpc = {
  /** The protocol layer for `RpcServer.layer`. It accepts calls from any peer in the room. */
  layerProtocolServer: (options?: ProtocolOptions): Layer.Layer<RpcServer.Protocol, InvalidOption, Broadcast> =>
    Broadcast.perNode(Layer.scoped(RpcServer.Protocol, makeProtocolServer(options))),

  /**
   * The protocol layer for `RpcClient.make`, which calls one peer. It keeps no connection between calls, so it still
   * works after the peer restarts.
   */
  layerProtocolClient: (peer: PeerId, options?: ProtocolOptions): Layer.Layer<RpcClient.Protocol, never, Broadcast> =>
    Broadcast.perNode(Layer.scoped(RpcClient.Protocol, makeProtocolClient(peer, options))),

  /** The authenticated id of the calling peer. It is available only in an RPC handler or its middleware. */
  caller: Effect.orDieWith(
    Effect.serviceOptional(Caller),
    () => new Error("MeshRpc.caller is known only in the handler of a call over the mesh.")
  ) satisfies Effect.Effect<PeerId>,

  /**
   * Wraps a call that has no result so that it returns as soon as the request is sent. The handler still runs, but the
   * caller is not told if it fails.
   */
  notify: <E, R>(call: Effect.Effect<void, E, R>): Effect.Effect<void, E, R> =>
    Effect.provideService(call, Notifying, true),

  /** Returns why an RPC call failed, such as `timeout`, or `undefined` if the error did not come from floodmesh. */
  reasonOf: ({ cause }: RpcClientError): CallError["reason"] | undefined =>
    cause instanceof CallError ? cause.reason : undefined
}
