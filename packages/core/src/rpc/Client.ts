import * as RpcClient from "@effect/rpc/RpcClient"
import { RpcClientError } from "@effect/rpc/RpcClientError"
import type { FromServerEncoded, RequestEncoded, ResponseExitEncoded } from "@effect/rpc/RpcMessage"
import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as FiberSet from "effect/FiberSet"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { printable } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { channelsOf } from "../channel/Channels.js"
import type { PeerId } from "../wire/Bytes.js"
import { CallError, DEFAULT_NAME, frame, fromChannel, messagesOn, Reply } from "./Wire.js"

/**
 * How long a call waits for its reply, or a stream for its next values. The server applies the same timeout to the
 * handler. Default 5 seconds.
 */
export class CallTimeout extends Context.Reference<CallTimeout>()("@floodmesh/core/CallTimeout", {
  defaultValue: (): Duration.DurationInput => "5 seconds"
}) {}

/** Set by `MeshRpc.notify`: the call returns once its request is sent, and waits for no reply. */
export class Notifying extends Context.Reference<Notifying>()("@floodmesh/core/Notifying", {
  defaultValue: (): boolean => false
}) {}

/** Selects one of the RPC servers that a node runs. */
export interface ProtocolOptions {
  /**
   * The name of the channel that carries the calls. Different names let one node serve several RPC groups. Default
   * `rpc`.
   */
  readonly name?: string | undefined
}

/**
 * The most calls that one client runs at once; further calls wait. Each call uses a channel, and a node may open only
 * 256 channels to one peer.
 */
const MAX_CALLS = 128

const VOID: ResponseExitEncoded["exit"] = { _tag: "Success", value: undefined }

export const makeProtocolClient = (
  peer: PeerId,
  { name = DEFAULT_NAME }: ProtocolOptions = {}
): Effect.Effect<RpcClient.Protocol["Type"], never, Broadcast | Scope.Scope> =>
  RpcClient.Protocol.make(
    Effect.fnUntraced(function* (deliver: (message: FromServerEncoded) => Effect.Effect<void>) {
      const channels = channelsOf(nodeOf(yield* Broadcast))
      const calls = yield* Effect.makeSemaphore(MAX_CALLS)
      const fork = yield* FiberSet.makeRuntime()

      // Tells `RpcClient` that a call is over. `suspend` postpones calling `deliver` until the effect actually runs.
      // That matters because, until the client has started, `deliver` returns an effect that writes to a temporary
      // buffer. The client reads that buffer only once, on starting. If such an effect ran later, its message would be
      // lost.
      const finish = (requestId: string): Effect.Effect<void> =>
        Effect.suspend(() => deliver({ _tag: "Exit", requestId, exit: VOID }))

      const call = Effect.fnUntraced(function* ({ id: requestId, tag, ...request }: RequestEncoded) {
        const timeout = Duration.toMillis(yield* CallTimeout)
        const notify = yield* Notifying
        const inTime = Effect.timeoutFail({
          duration: timeout,
          onTimeout: () => new CallError({ reason: "timeout", message: `${tag} had no reply within ${timeout} ms.` })
        })
        const bytes = yield* frame({ ...request, tag, timeout, notify })
        const start = Effect.gen(function* () {
          yield* calls.take(1).pipe(
            Effect.interruptible,
            Effect.tap(() => Effect.addFinalizer(() => calls.release(1))),
            Effect.uninterruptible
          )
          const channel = yield* channels.open(peer, name)
          yield* channel.write(bytes)
          return yield* Stream.toPull(messagesOn(channel, Reply))
        }).pipe(
          Effect.catchTags({
            ChannelError: fromChannel,
            InvalidOption: ({ message }) => new CallError({ reason: "unavailable", message })
          })
        )
        if (notify) return yield* Effect.zipRight(inTime(start), finish(requestId))
        const hungUp = (): CallError => new CallError({ reason: "peer-gone", message: `${tag} ended with no reply.` })
        const opened = yield* Effect.cached(start)
        const next = inTime(Effect.flatMap(opened, Effect.mapError(Option.getOrElse(hungUp))))
        while (true) {
          for (const reply of yield* next) {
            if (reply._tag === "Failure") {
              return yield* new CallError({ reason: reply.reason, message: printable(reply.message) })
            }
            // The cast is safe because `RpcClient` validates the reply against the method's schema.
            yield* deliver({ ...reply, requestId } as FromServerEncoded)
            if (reply._tag === "Exit") return
          }
        }
      }, Effect.scoped)

      /**
       * Makes `RpcClient` release its state for a failed call, by delivering an `Exit` message for the call. Nothing
       * else releases that state. The caller must see the failure before the `Exit`, so we first wait for the fiber
       * that sent the request to end. We wait a second at most, because a call made with `RpcClient`'s `discard` option
       * is sent from the app's own fiber, which may never end.
       */
      const forget = (requestId: string): Effect.Effect<void> =>
        Effect.withFiberRuntime((sender) => {
          const failed = Effect.timeoutOption(Fiber.await(sender), "1 second")
          fork(Effect.zipRight(failed, finish(requestId)))
          return Effect.void
        })

      return {
        // Send only requests, and drop `RpcClient`'s other messages. An `Interrupt` is not needed, because interrupting
        // a call closes its channel. An `Ack` is not needed, because the channel has its own flow control.
        send: (message) =>
          message._tag !== "Request"
            ? Effect.void
            : call(message).pipe(
                Effect.tapError(() => forget(message.id)),
                Effect.mapError((cause) => new RpcClientError({ reason: "Protocol", message: cause.message, cause }))
              ),
        supportsAck: false,
        supportsTransferables: false
      } satisfies Omit<RpcClient.Protocol["Type"], "run">
    })
  )
