import type { FromClientEncoded, FromServerEncoded } from "@effect/rpc/RpcMessage"
import * as RpcServer from "@effect/rpc/RpcServer"
import * as Arr from "effect/Array"
import * as Chunk from "effect/Chunk"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Equal from "effect/Equal"
import type * as FiberId from "effect/FiberId"
import * as FiberSet from "effect/FiberSet"
import * as Mailbox from "effect/Mailbox"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { InvalidOption } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import type { Channel, ChannelError, ChannelRequest } from "../channel/Channel.js"
import { channelsOf } from "../channel/Channels.js"
import type { PeerId } from "../wire/Bytes.js"
import type { ProtocolOptions } from "./Client.js"
import { DEFAULT_NAME, frame, messagesOn, type Reply, Request } from "./Wire.js"

export class Caller extends Context.Tag("@floodmesh/core/Caller")<Caller, PeerId>() {}

/** How many milliseconds a caller may take to write its request. */
const REQUEST_TIMEOUT = 30_000
/**
 * The most calls that a server runs at once. The limit on channels is not enough, because a call made with
 * `MeshRpc.notify` keeps running after its channel has closed.
 */
const MAX_CALLS = 1024
/**
 * For a fire-and-forget `MeshRpc.notify` call, the most milliseconds that the handler may take to produce each reply,
 * which the server then discards. A limit is needed because no caller is waiting who could interrupt the handler.
 */
const NOTIFY_TIMEOUT = 300_000

interface RunningCall {
  readonly replies: Mailbox.Mailbox<Reply>
  /**
   * The fiber that handed the request to `RpcServer`. Handlers run in fibers of their own, so a response sent from this
   * fiber means that `RpcServer` refused the request before any handler ran.
   */
  readonly dispatcher: FiberId.FiberId
}

const replyOf = (response: FromServerEncoded, refusal: boolean): Reply | undefined => {
  if (response._tag === "Chunk") return { _tag: "Chunk", values: response.values }
  if (response._tag === "Defect") {
    const { defect } = response
    if (refusal && typeof defect === "string" && defect.startsWith("Unknown request tag")) {
      return { _tag: "Failure", reason: "unknown-method", message: defect }
    }
    // Report the defect (an unexpected error) in an `Exit` message, which ends only this call. A `Defect` message would
    // make the client fail all its other calls too.
    return { _tag: "Exit", exit: { _tag: "Failure", cause: { _tag: "Die", defect } } }
  }
  if (response._tag !== "Exit") return undefined
  const { exit } = response
  return refusal && exit._tag === "Failure" && exit.cause._tag === "Die"
    ? { _tag: "Failure", reason: "undecodable", message: `The payload does not fit: ${exit.cause.defect}` }
    : { _tag: "Exit", exit }
}

/**
 * Writes a reply to the channel. If a chunk of stream values is too large or cannot be encoded, it is split in half
 * repeatedly and the parts are written separately. If a single value or any other reply is too large or cannot be
 * encoded, this writes a failure in its place and returns `false`. Otherwise it returns `true`.
 */
const write = (channel: Channel | undefined, reply: Reply): Effect.Effect<boolean, ChannelError> => {
  const bytes = frame(reply)
  if (Either.isRight(bytes)) return Effect.as(channel?.write(bytes.right) ?? Effect.void, true)
  if (reply._tag === "Chunk" && reply.values.length > 1) {
    const halves = Arr.chunksOf(reply.values, Math.ceil(reply.values.length / 2))
    return Effect.every(halves, (values) => write(channel, { _tag: "Chunk", values }))
  }
  return Effect.as(write(channel, { _tag: "Failure", reason: "undecodable", message: bytes.left.message }), false)
}

/**
 * Writes a call's replies to its channel, up to and including the final reply. The call ends early if the handler takes
 * longer than `timeout` milliseconds for a reply, or produces a reply that cannot be sent.
 */
const answer = Effect.fnUntraced(function* (channel: Channel | undefined, { replies }: RunningCall, timeout: number) {
  const late: Reply = { _tag: "Failure", reason: "timeout", message: `The handler gave no reply within ${timeout} ms.` }
  while (true) {
    const reply = yield* Effect.timeoutTo(replies.take, {
      duration: timeout,
      onSuccess: (r) => r,
      onTimeout: () => late
    })
    const carried = yield* write(channel, reply)
    if (reply._tag !== "Chunk" || !carried) return
  }
})

export const makeProtocolServer = ({
  name = DEFAULT_NAME
}: ProtocolOptions = {}): Effect.Effect<RpcServer.Protocol["Type"], InvalidOption, Broadcast | Scope.Scope> =>
  Effect.gen(function* () {
    const requests = yield* channelsOf(nodeOf(yield* Broadcast)).listen(name)
    const disconnects = yield* Mailbox.make<number>()
    const calls = new Map<number, RunningCall>()
    let serial = 0

    const serve = (
      request: ChannelRequest,
      dispatch: (clientId: number, message: FromClientEncoded) => Effect.Effect<void>
    ): Effect.Effect<void> =>
      Effect.gen(function* () {
        const clientId = serial++
        const call = { replies: yield* Mailbox.make<Reply>(1), dispatcher: yield* Effect.fiberId }
        if (calls.size >= MAX_CALLS) return yield* request.refuse(`the server has ${MAX_CALLS} calls running`)
        calls.set(clientId, call)
        yield* Effect.addFinalizer(() =>
          Effect.suspend(() => {
            calls.delete(clientId)
            return Effect.zipRight(disconnects.offer(clientId), call.replies.shutdown)
          })
        )
        const channel = yield* request.accept
        const pull = yield* Stream.toPull(messagesOn(channel, Request))
        // `pull` returns empty chunks until the whole request has arrived.
        const arrival = Effect.repeat(pull, { while: Chunk.isEmpty })
        // Only the first request on a channel is handled, so a request cannot run twice.
        const [first] = yield* Effect.timeout(arrival, REQUEST_TIMEOUT)
        if (first === undefined) return
        const { timeout, notify, ...fields } = first
        yield* Effect.mapInputContext(
          dispatch(clientId, { ...fields, _tag: "Request", id: `${clientId}` }),
          (_: Context.Context<never>) => Context.make(Caller, request.peer)
        )
        if (notify) return yield* answer(undefined, call, Math.min(timeout, NOTIFY_TIMEOUT))
        yield* Effect.raceFirst(answer(channel, call, timeout), Effect.forever(pull))
      }).pipe(Effect.scoped, Effect.ignoreLogged)

    return RpcServer.Protocol.of({
      run: (dispatch) =>
        Effect.gen(function* () {
          const fork = yield* FiberSet.makeRuntime()
          yield* Stream.runForEach(requests, (request) => Effect.sync(() => fork(serve(request, dispatch))))
          return yield* Effect.never
        }).pipe(Effect.scoped),
      send: (clientId, response) =>
        Effect.fiberIdWith((sender) => {
          const call = calls.get(clientId)
          const reply = call && replyOf(response, Equal.equals(sender, call.dispatcher))
          return call && reply ? Effect.asVoid(call.replies.offer(reply)) : Effect.void
        }),
      disconnects,
      end: () => Effect.void,
      clientIds: Effect.sync(() => new Set(calls.keys())),
      initialMessage: Effect.succeedNone,
      supportsAck: false,
      supportsTransferables: false,
      supportsSpanPropagation: true
    })
  })
