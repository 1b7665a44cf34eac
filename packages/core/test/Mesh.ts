/** Builds nodes on a `MemoryNetwork`, and records what they deliver and report. */
import { Context, Effect, ExecutionStrategy, Exit, Layer, Scope, Stream, TestClock } from "effect"
import { Broadcast, type BroadcastEvent, type BroadcastOptions, type Message, Transport } from "../src/index.js"
import { MemoryNetwork, type MemoryNetworkOptions } from "../src/testing/index.js"

export const bytes = (text: string) => new TextEncoder().encode(text)
export const text = (message: Message) => new TextDecoder().decode(message.data)

/** Lets every fiber run until it waits, with no time passing. */
export const settle = TestClock.adjust(0)

/** The array that a stream's elements are added to, from now until the scope closes. */
export const record = <A>(stream: Stream.Stream<A>) =>
  Effect.gen(function* () {
    const elements: Array<A> = []
    const keep = (chunk: Iterable<A>) =>
      Effect.sync(() => {
        for (const element of chunk) elements.push(element)
      })
    yield* Effect.forkScoped(Stream.runForEachChunk(stream, keep))
    return elements
  })

/** Starts a node in a scope of its own, which `stop` closes early. `provide` gives it to an effect as `Broadcast`. */
export const startNode = <E>(transport: Layer.Layer<Transport, E>, options: BroadcastOptions = {}) =>
  Effect.gen(function* () {
    const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
    const start = Effect.flatMap(Layer.build(transport), (context) =>
      Effect.provideService(Broadcast.make({ closeTimeout: 0, ...options }), Transport, Context.get(context, Transport))
    )
    const node = yield* Scope.extend(start, scope)
    const received = yield* record(yield* node.subscribe())
    const reported = yield* record(node.events)
    return {
      ...node,
      received,
      reported,
      texts: () => received.map(text),
      eventsOf: <Tag extends BroadcastEvent["_tag"]>(tag: Tag) =>
        reported.filter((event): event is Extract<BroadcastEvent, { _tag: Tag }> => event._tag === tag),
      provide: Effect.provideService(Broadcast, node),
      stop: Scope.close(scope, Exit.void)
    }
  })

export type TestNode = Effect.Effect.Success<ReturnType<typeof startNode>>

/**
 * A network with its nodes started and linked. Each letter of `topology` is a node, and dials the letter after it:
 * `"abc"` is a line, `"abca"` a ring, `"ab ac"` a star, and `"a b"` two nodes with no link.
 */
export const mesh = (topology: string, options: BroadcastOptions = {}, conditions: MemoryNetworkOptions = {}) =>
  Effect.gen(function* () {
    const network = yield* MemoryNetwork.make(conditions)
    const start = (name: string, own: BroadcastOptions = {}) =>
      startNode(network.transport(name), { ...options, ...own })
    const nodes: Record<string, TestNode> = {}
    for (const name of new Set(topology.replaceAll(" ", ""))) nodes[name] = yield* start(name)
    for (const path of topology.split(" ")) {
      for (let i = 1; i < path.length; i++) yield* network.connect(path[i - 1], path[i])
    }
    yield* settle
    return { network, start, nodes }
  })
