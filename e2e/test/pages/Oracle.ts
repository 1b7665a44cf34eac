/** What a page serves and Node calls. */
import { Rpc, RpcGroup } from "@effect/rpc"
import { Broadcast, Service } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"

export const Oracle = Service.make("oracle", 1, Schema.Struct({ place: Schema.String }))

export const Questions = RpcGroup.make(
  Rpc.make("Ask", {
    payload: { question: Schema.String },
    success: Schema.Struct({ answer: Schema.String, caller: Schema.String, agent: Schema.String })
  }),
  Rpc.make("Wait", { success: Schema.String, stream: true })
)

/** Its link is not encrypted, so a recording of the socket holds all that the relay gets to see. */
export const plainNode = (url: string) =>
  Layer.provide(Broadcast.layer({ encrypt: false }), WebSocketTransport.layer({ urls: [url] }))
