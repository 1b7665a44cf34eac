/**
 * Atoms that expose a node. Each atom Registry has its own node, which starts when one of these atoms is first read,
 * and lives until `layerAtom` changes or the Registry is disposed. In a server render the atoms have empty values, and
 * no node starts.
 */
import * as Atom from "@effect-atom/atom/Atom"
import type * as Registry from "@effect-atom/atom/Registry"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { BroadcastService } from "../broadcast/Broadcast.js"
import { CONNECTING, Hub, type Status } from "../client/Hub.js"
import type { NodeLayer } from "../client/Lifecycle.js"
import { guarded } from "../client/Listeners.js"
import type { Message } from "../node/Message.js"
import type { LinkInfo } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"

/** The most payload bytes that an atom's list of messages may hold, however many messages `maxMessagesAtom` allows. */
const HISTORY_BYTES = 32 * 2 ** 20

export const NONE: ReadonlyArray<never> = []

/** A writable atom that keeps its value while nothing reads it. */
export const keptValue = <A>(initial: A): Atom.Writable<A> =>
  Atom.keepAlive(
    Atom.writable(
      () => initial,
      (context, value: A) => context.setSelf(value)
    )
  )

/** The layer that the node is built from. Set it to start a node, or to replace it; `undefined` closes it. */
export const layerAtom: Atom.Writable<NodeLayer | undefined> = keptValue<NodeLayer | undefined>(undefined)

/** How many messages `messagesAtom`, `directAtom` and each `topicAtom` hold. Default 1,000. */
export const maxMessagesAtom: Atom.Writable<number> = keptValue(1000)

const keptNode = keptValue<BroadcastService | undefined>(undefined)
const FIRST_STATUS: Status = Data.struct(CONNECTING)
const keptStatus = keptValue(FIRST_STATUS)
export const keptMessages: Atom.Writable<ReadonlyArray<Message>> = keptValue<ReadonlyArray<Message>>(NONE)

const keptDirect = keptValue<ReadonlyArray<Message>>(NONE)

/** Drops the oldest messages until at most `max` are left and their payloads fit in `HISTORY_BYTES`. */
export const newest = <A>(
  messages: ReadonlyArray<A>,
  max: number,
  sizeOf: (message: A) => number
): ReadonlyArray<A> => {
  let bytes = 0
  const tooOld = messages.findLastIndex((message, i) => {
    bytes += sizeOf(message)
    // The test is negated so that a `max` of NaN drops every message, instead of letting the list grow without limit.
    return !(messages.length - i <= max && bytes <= HISTORY_BYTES)
  })
  return tooOld < 0 ? messages : messages.slice(tooOld + 1)
}

/**
 * Makes the `Hub`, the object that runs a Registry's node, and copies the node's messages and status into atoms.
 * Updates that arrive together are batched, so readers are notified once.
 */
const makeHub = (registry: Registry.Registry, isAlive: () => boolean): Hub => {
  const hub = new Hub(true, (update) => isAlive() && guarded(() => Atom.batch(update)))
  const append = (history: Atom.Writable<ReadonlyArray<Message>>) => (batch: ReadonlyArray<Message>) =>
    registry.update(history, (held) =>
      newest(held.concat(batch), registry.get(maxMessagesAtom), ({ data }) => data.length)
    )
  hub.messages.addForBatches(append(keptMessages))
  hub.direct.addForBatches(append(keptDirect))
  hub.status.subscribe((status) => registry.set(keptStatus, Data.struct(status)))
  hub.node.subscribe((broadcast) => {
    registry.set(keptNode, broadcast)
    if (broadcast === undefined) for (const history of [keptMessages, keptDirect]) registry.set(history, NONE)
  })
  return hub
}

export const hubAtom: Atom.Atom<Hub> = Atom.keepAlive(
  Atom.readable((get) => {
    let alive = true
    const hub = makeHub(get.registry, () => alive)
    get.subscribe(layerAtom, (layer) => hub.lifecycle.use(layer), { immediate: true })
    get.addFinalizer(() => {
      alive = false
      void hub.lifecycle.dispose()
    })
    return hub
  })
)

/**
 * Makes an atom whose value is computed by `read`. Reading the atom starts the node. In a server render the atom's
 * value is `empty`, and no node starts.
 */
export const derived = <A>(empty: A, read: (get: Atom.Context) => A): Atom.Atom<A> =>
  Atom.readable((get) => {
    get(hubAtom)
    return read(get)
  }).pipe(Atom.withServerValue(() => empty))

/** The running node, or `undefined` while there is none. Use it to read the node's `id` or to build your own atoms. */
export const nodeAtom: Atom.Atom<BroadcastService | undefined> = derived(undefined, (get) => get(keptNode))

/**
 * An atom that holds the latest value of a stream from the current node, and switches streams when the node is
 * replaced. It is `empty` until the stream's first value.
 */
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

/**
 * The latest messages, including this node's own, in order for each sender. Messages that arrive together cause one
 * update.
 */
export const messagesAtom: Atom.Atom<ReadonlyArray<Message>> = derived<ReadonlyArray<Message>>(NONE, (get) =>
  get(keptMessages)
)

/** The latest direct messages, sent and received, oldest first. */
export const directAtom: Atom.Atom<ReadonlyArray<Message>> = derived<ReadonlyArray<Message>>(NONE, (get) =>
  get(keptDirect)
)

/** The nodes that this one has a link to. */
export const peersAtom: Atom.Atom<ReadonlyArray<PeerId>> = following<ReadonlyArray<PeerId>>(NONE, ({ peers }) =>
  Stream.map(peers.changes, (ids) => (ids.length === 0 ? NONE : Data.array(ids)))
)

/** This node's open links. Each says whether it goes straight to another member or to a relay. */
export const linksAtom: Atom.Atom<ReadonlyArray<LinkInfo>> = following<ReadonlyArray<LinkInfo>>(NONE, ({ links }) =>
  Stream.map(links.changes, (list) => (list.length === 0 ? NONE : list))
)

/** Whether the node has a link, and if not, why. */
export const statusAtom: Atom.Atom<Status> = derived(FIRST_STATUS, (get) => get(keptStatus))
