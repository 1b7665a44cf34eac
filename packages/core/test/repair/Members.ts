/** Members that record ordered delivery too, and relays that can be stopped, on a `MemoryNetwork`. */
import { Context, Effect, ExecutionStrategy, Exit, Layer, Runtime, Scope } from "effect"
import { type BroadcastOptions, Relay, Transport } from "../../src/index.js"
import { MemoryNetwork, type MemoryNetworkOptions } from "../../src/testing/index.js"
import { bytes, record, settle, startNode, text } from "../Mesh.js"

/** Minutes pass quickly with no pings. */
const QUIET: BroadcastOptions = { linkTimeout: "1 hour" }

/** The numbers from `first` up to, and without, `end`. */
export const range = (first: number, end: number) => Array.from({ length: end - first }, (_, i) => first + i)

export const sorted = (numbers: Array<number>) => numbers.toSorted((a, b) => a - b)

/** `topology` is as in `room`: each letter dials the next, and a capital is a relay. */
export const members = (topology: string, options: BroadcastOptions = {}, conditions: MemoryNetworkOptions = {}) =>
  Effect.gen(function* () {
    const network = yield* MemoryNetwork.make(conditions)
    const start = (name: string, own: BroadcastOptions = {}) =>
      Effect.gen(function* () {
        const node = yield* startNode(network.transport(name), { ...QUIET, ...options, ...own })
        const ordered = yield* record(yield* node.subscribe({ ordered: true }))
        let count = 0
        return {
          ...node,
          /** Publishes the next `n` numbers, `each` to a packet, padded to `size` bytes. */
          say: (n: number, { each = 1, size = 0, topic = undefined as string | undefined } = {}) =>
            Effect.gen(function* () {
              for (let i = 1; i <= n; i++) {
                yield* node.publish(bytes(`${count++}`.padEnd(size)), { topic })
                if (i % each === 0 || i === n) yield* settle
              }
            }),
          got: () => node.texts().map(Number),
          inOrder: () => ordered.map(text).map(Number),
          gaps: () => node.eventsOf("Gap").map(({ first, last }) => [first, last])
        }
      })

    /** `rooms` gives the room that is served under each name on the network. */
    const startRelay = (rooms: Record<string, string>, own: Parameters<typeof Relay.make>[0] = {}) =>
      Effect.gen(function* () {
        const scope = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
        const relay = yield* Scope.extend(Relay.make({ ...QUIET, ...own }), scope)
        const run = Runtime.runSync(yield* Effect.runtime())
        for (const [name, room] of Object.entries(rooms)) {
          const transport = Context.get(yield* Layer.build(network.transport(name)), Transport)
          const { maxFrameBytes } = relay
          const attach = (link) => run(relay.attach(room, link))
          yield* Scope.extend(transport.open({ room, maxFrameBytes, attach, dialFailed: () => {} }), scope)
        }
        return { ...relay, stop: Scope.close(scope, Exit.void) }
      })

    const link = (paths: string) =>
      Effect.gen(function* () {
        for (const path of paths.split(" ")) {
          for (let i = 1; i < path.length; i++) yield* network.connect(path[i - 1], path[i])
        }
        yield* settle
      })
    const cut = ([a, b]: string) => Effect.zipRight(network.disconnect(a, b), settle)

    const nodes = {}
    for (const name of new Set(topology.replaceAll(" ", ""))) {
      nodes[name] = yield* /[A-Z]/.test(name) ? startRelay({ [name]: "default" }) : start(name)
    }
    yield* link(topology)
    const tools = { network, start, startRelay, link, cut }
    return { ...nodes, ...tools } as Record<string, Effect.Effect.Success<ReturnType<typeof start>>> & typeof tools
  })
