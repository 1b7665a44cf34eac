/**
 * The atoms of a node. Each Registry has its own node, which starts when the first of them is read and lives until
 * `layerAtom` changes or the Registry is disposed. A server render reads only their empty values, and starts nothing.
 */
import * as Atom from "@effect-atom/atom/Atom"
import type * as Registry from "@effect-atom/atom/Registry"
import * as Cause from "effect/Cause"
import * as Chunk from "effect/Chunk"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { type BroadcastService, NodeKey } from "../broadcast/Broadcast.js"
import { courierOf } from "../direct/Courier.js"
import type { Message } from "../node/Message.js"
import type { BroadcastEvent, LinkInfo } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import { Lifecycle, type NodeLayer } from "./Lifecycle.js"

/** The most payload that a list of messages in an atom holds, whatever `maxMessagesAtom` allows. */
const HISTORY_BYTES = 32 * 2 ** 20

export const NONE: ReadonlyArray<never> = []

/** How the node stands with its links. */
export interface Status {
  /** `offline` is still trying. `failed` is not: the layer failed, a neighbour refused for good, or the node stopped. */
  readonly state: "connecting" | "online" | "offline" | "failed"
  /** Why it is offline or failed. */
  readonly reason: string | undefined
}

const status = (state: Status["state"], reason?: string): Status => Data.struct({ state, reason })
const CONNECTING = status("connecting")

/** A writable atom that keeps its value while nothing reads it. */
export const cell = <A>(initial: A): Atom.Writable<A> =>
  Atom.keepAlive(
    Atom.writable(
      () => initial,
      (context, value: A) => context.setSelf(value)
    )
  )

/** The layer that the node is built from. Set it to start a node, or to replace it; `undefined` closes it. */
export const layerAtom: Atom.Writable<NodeLayer | undefined> = cell<NodeLayer | undefined>(undefined)

/** How many messages `messagesAtom`, `directAtom` and each `topicAtom` hold. Default 1,000. */
export const maxMessagesAtom: Atom.Writable<number> = cell(1000)

const nodeCell = cell<BroadcastService | undefined>(undefined)
const statusCell = cell(CONNECTING)
export const historyCell: Atom.Writable<ReadonlyArray<Message>> = cell<ReadonlyArray<Message>>(NONE)

const directCell = cell<ReadonlyArray<Message>>(NONE)

/** The newest of `messages` that fit the bounds. */
export const newest = <A>(
  messages: ReadonlyArray<A>,
  max: number,
  sizeOf: (message: A) => number
): ReadonlyArray<A> => {
  let bytes = 0
  const tooOld = messages.findLastIndex((message, i) => {
    bytes += sizeOf(message)
    // Negated, so that a `max` of NaN does not lift the bound.
    return !(messages.length - i <= max && bytes <= HISTORY_BYTES)
  })
  return tooOld < 0 ? messages : messages.slice(tooOld + 1)
}

/** Runs a call and logs what it throws, so that a failing listener stops neither the others nor the node. */
export const guarded = (call: () => void): void => {
  try {
    call()
  } catch (error) {
    Effect.runFork(Effect.logError("A floodmesh listener threw.", Cause.die(error)))
  }
}

/** What the atoms of one Registry share: the lifecycle of its node, and those who listen to the node's messages. */
export interface Hub {
  readonly lifecycle: Lifecycle
  /** Called with each batch, inside the `Atom.batch` that updates the history. */
  readonly listeners: Set<(batch: ReadonlyArray<Message>, broadcast: BroadcastService) => void>
}

const makeHub = (registry: Registry.Registry, isAlive: () => boolean): Hub => {
  const listeners: Hub["listeners"] = new Set()
  const write = (update: () => void): void => {
    if (isAlive()) guarded(() => Atom.batch(update))
  }
  const append = (history: Atom.Writable<ReadonlyArray<Message>>, batch: ReadonlyArray<Message>): void =>
    registry.update(history, (held) =>
      newest(held.concat(batch), registry.get(maxMessagesAtom), ({ data }) => data.length)
    )
  const follow = (broadcast: BroadcastService): Effect.Effect<void, never, Scope.Scope> =>
    Effect.gen(function* () {
      const node = broadcast[NodeKey]
      const writeWhileCurrent = (update: () => void): Effect.Effect<void> =>
        Effect.sync(() => write(() => registry.get(nodeCell) === broadcast && update()))
      const collect = (
        messages: Stream.Stream<Message>,
        onBatch: (batch: ReadonlyArray<Message>) => void
      ): Effect.Effect<unknown, never, Scope.Scope> =>
        Effect.forkScoped(
          Stream.runForEachChunk(messages, (batch) => writeWhileCurrent(() => onBatch(Chunk.toReadonlyArray(batch))))
        )
      const onBatch = (batch: ReadonlyArray<Message>): void => {
        append(historyCell, batch)
        for (const listener of [...listeners]) guarded(() => listener(batch, broadcast))
      }
      const onEvent = (event: BroadcastEvent): void => {
        if (node.isLinked) registry.set(statusCell, status("online"))
        else if (event._tag === "LinkDown" || event._tag === "LinkFailed") {
          registry.set(statusCell, status(event.permanent ? "failed" : "offline", event.reason))
        }
      }
      // A node that was refused shows the neighbour's reason already.
      const onStop = (): void => {
        const explained = node.stopped?.reason === "refused" && registry.get(statusCell).state === "failed"
        if (!explained) registry.set(statusCell, status("failed", node.stopped?.message))
      }
      const messages = yield* broadcast.subscribe({ own: true, ordered: true })
      const direct = yield* courierOf(node).subscribe({ own: true })
      write(() => registry.set(nodeCell, broadcast))
      yield* collect(messages, onBatch)
      yield* collect(direct, (batch) => append(directCell, batch))
      yield* Stream.runForEach(broadcast.events, (event) => writeWhileCurrent(() => onEvent(event))).pipe(
        Effect.zipRight(writeWhileCurrent(onStop)),
        Effect.forkScoped
      )
    })
  const lifecycle = new Lifecycle({
    started: follow,
    failed: (error) => write(() => registry.set(statusCell, status("failed", Object(error).message ?? String(error)))),
    reset: () =>
      write(() => {
        registry.set(nodeCell, undefined)
        registry.set(statusCell, CONNECTING)
        registry.set(historyCell, NONE)
        registry.set(directCell, NONE)
      })
  })
  return { lifecycle, listeners }
}

export const hubAtom: Atom.Atom<Hub> = Atom.keepAlive(
  Atom.readable((get) => {
    let alive = true
    const hub = makeHub(get.registry, () => alive)
    get.subscribe(layerAtom, (layer) => hub.lifecycle.use(layer), { immediate: true })
    get.addFinalizer(() => {
      alive = false
      hub.lifecycle.dispose()
    })
    return hub
  })
)

/** An atom that needs the node, and is `empty` in a server render. */
export const derived = <A>(empty: A, read: (get: Atom.Context) => A): Atom.Atom<A> =>
  Atom.readable((get) => {
    get(hubAtom)
    return read(get)
  }).pipe(Atom.withServerValue(() => empty))

/** The running node, for its `id` or for atoms of your own. */
export const nodeAtom: Atom.Atom<BroadcastService | undefined> = derived(undefined, (get) => get(nodeCell))

/** An atom that follows a stream of each node in turn, and is `empty` until that has given a value. */
export const following = <A>(empty: A, stream: (broadcast: BroadcastService) => Stream.Stream<A>): Atom.Atom<A> =>
  derived(empty, (get) => {
    const broadcast = get(nodeAtom)
    if (broadcast === undefined) return empty
    let latest = empty
    let set = (value: A): void => {
      latest = value
    }
    const fiber = Effect.runFork(Stream.runForEach(stream(broadcast), (value) => Effect.sync(() => set(value))))
    set = (value) => guarded(() => Atom.batch(() => get.setSelf(value)))
    get.addFinalizer(() => {
      set = () => {}
      fiber.unsafeInterruptAsFork(fiber.id())
    })
    return latest
  })

/** The latest messages, each origin's in order, this node's own among them. A batch makes one change. */
export const messagesAtom: Atom.Atom<ReadonlyArray<Message>> = derived<ReadonlyArray<Message>>(NONE, (get) =>
  get(historyCell)
)

/** The latest direct messages, sent and received, oldest first. */
export const directAtom: Atom.Atom<ReadonlyArray<Message>> = derived<ReadonlyArray<Message>>(NONE, (get) =>
  get(directCell)
)

/** The nodes that this one has a link to. */
export const peersAtom: Atom.Atom<ReadonlyArray<PeerId>> = following<ReadonlyArray<PeerId>>(NONE, ({ peers }) =>
  Stream.map(peers.changes, (ids) => (ids.length === 0 ? NONE : Data.array(ids)))
)

/** This node's open links, which say whether they are direct. */
export const linksAtom: Atom.Atom<ReadonlyArray<LinkInfo>> = following<ReadonlyArray<LinkInfo>>(NONE, ({ links }) =>
  Stream.map(links.changes, (list) => (list.length === 0 ? NONE : list))
)

/** Whether the node has a link, and if not, why. */
export const statusAtom: Atom.Atom<Status> = derived(CONNECTING, (get) => get(statusCell))
