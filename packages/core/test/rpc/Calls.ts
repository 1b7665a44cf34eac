/** A group with a method for each behaviour, and its server and client on a test's nodes. */
import { Rpc, RpcClient, RpcGroup, RpcServer } from "@effect/rpc"
import { Context, Effect, ExecutionStrategy, Exit, Fiber, Layer, Schema, Scope, Stream } from "effect"
import { CallTimeout, MeshRpc } from "../../src/rpc/index.js"
import { mesh, settle, type TestNode } from "../Mesh.js"

export class Refused extends Schema.TaggedError<Refused>()("Refused", { code: Schema.Int }) {}

const Bytes = Schema.Uint8ArrayFromSelf
const ms = { ms: Schema.Number }

export const Methods = RpcGroup.make(
  Rpc.make("Echo", { payload: { value: Schema.Unknown }, success: Schema.Unknown }),
  Rpc.make("Zeros", { payload: { size: Schema.Int }, success: Bytes }),
  Rpc.make("Who", { success: Schema.Array(Schema.UndefinedOr(Schema.String)) }),
  Rpc.make("Sleep", { payload: ms }),
  Rpc.make("Fail", { error: Refused }),
  Rpc.make("Die", { payload: { how: Schema.Literal("die", "throw", "misfit") }, success: Schema.Int }),
  Rpc.make("Ticks", { payload: { gaps: Schema.Array(Schema.Number) }, success: Schema.Number, stream: true }),
  Rpc.make("Breaks", { success: Schema.Int, error: Refused, stream: true }),
  Rpc.make("Flood", { payload: { count: Schema.Int }, success: Bytes, stream: true })
)

export const serve = (node: TestNode, name?: string) =>
  Effect.gen(function* () {
    const counts = { started: 0, finished: 0, interrupted: 0, produced: 0 }
    const count = (key: keyof typeof counts) => Effect.sync(() => void counts[key]++)
    const sleep = (ms: number) =>
      Effect.all([count("started"), Effect.sleep(ms), count("finished")], { discard: true }).pipe(
        Effect.onInterrupt(() => count("interrupted"))
      )
    const handlers = Methods.toLayer({
      Echo: ({ value }) => Effect.as(count("started"), value),
      Zeros: ({ size }) => Effect.succeed(new Uint8Array(size)),
      Who: (_, { headers }) => Effect.map(MeshRpc.caller, (caller) => [caller, headers.caller]),
      Sleep: ({ ms }) => sleep(ms),
      Fail: () => new Refused({ code: 7 }),
      Die: ({ how }) => {
        if (how === "throw") throw new Error("thrown")
        return how === "die" ? Effect.die(new Error("died")) : Effect.succeed(0.5)
      },
      Ticks: ({ gaps }) => Stream.mapEffect(Stream.fromIterable(gaps), (gap) => Effect.as(sleep(gap), gap)),
      Breaks: () => Stream.concat(Stream.make(1, 2), Stream.fail(new Refused({ code: 7 }))),
      Flood: ({ count: n }) =>
        Stream.mapEffect(Stream.range(1, n), (i) => Effect.as(count("produced"), new Uint8Array(32_768).fill(i)))
    })
    const layer = Layer.provideMerge(
      RpcServer.layer(Methods),
      Layer.merge(handlers, MeshRpc.layerProtocolServer({ name }))
    )
    const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
    const context = yield* node.provide(Layer.buildWithScope(layer, scope))
    return {
      counts,
      pending: Effect.map(Context.get(context, RpcServer.Protocol).clientIds, ({ size }) => size),
      close: Scope.close(scope, Exit.void)
    }
  })

export const connect = (node: TestNode, { id }, name?: string, group = Methods) =>
  Effect.flatMap(node.provide(Layer.build(MeshRpc.layerProtocolClient(id, { name }))), (protocol) =>
    Effect.provide(RpcClient.make(group), protocol)
  )

/** The line a - b - c, where `a` has a client of the server at `c`. */
export const line = (options = {}) =>
  Effect.gen(function* () {
    const { nodes, ...rest } = yield* mesh("abc", options)
    const { a, b, c } = nodes
    return { ...rest, a, b, c, server: yield* serve(c), client: yield* connect(a, c) }
  })

export const within = (timeout) => Effect.provideService(CallTimeout, timeout)

/** Starts a call, and gives a look at how it stands: `pending`, `ok`, or the reason of its failure. */
export const begin = <A, E>(call: Effect.Effect<A, E>) =>
  Effect.gen(function* () {
    const fiber = yield* Effect.fork(Effect.match(call, { onSuccess: () => "ok", onFailure: MeshRpc.reasonOf }))
    yield* settle
    return {
      state: Effect.suspend(() => fiber.unsafePoll() ?? Effect.succeed("pending")),
      interrupt: Effect.zipRight(Fiber.interrupt(fiber), settle)
    }
  })

export const reasonOf = <A, E>(call: Effect.Effect<A, E>) => Effect.map(Effect.flip(call), MeshRpc.reasonOf)
