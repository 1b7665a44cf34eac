import { Broadcast, type InvalidOption, type PeerId, type Transport } from "@floodmesh/core"
import {
  awaitValue,
  bytesOf,
  Cell,
  callsOf,
  engineOf,
  Hub,
  invalid,
  isBytes,
  liveRosterOf,
  nodeOf,
  shortenLastFlush
} from "@floodmesh/core/internal"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { requireValidator } from "./Checks.js"
import { Deadline } from "./Deadline.js"
import { coded } from "./Errors.js"
import type { JournalOptions } from "./Journal.js"
import { layerOf } from "./Layer.js"
import { Members } from "./Members.js"
import { openJournal } from "./OpenJournal.js"
import { Outgoing } from "./Outgoing.js"
import type { JoinOptions, Room } from "./Room.js"
import { topicOf } from "./Topic.js"
import type { Link, Status, Store, Validator } from "./Values.js"

const ignore = (): void => {}

const journals = Effect.map(Broadcast, (broadcast) => engineOf(nodeOf(broadcast)))

const storeOf = <A>({ get, subscribe }: Store<A>): Store<A> => ({ get, subscribe })

/** Starts a room's node on a transport to its relays. `onClosed` is called once the room has closed. */
export const openRoom = <S, I>(
  toRelays: Layer.Layer<Transport, InvalidOption>,
  options: JoinOptions<S, I>,
  onClosed: () => void = ignore
): Room<S, I> => {
  requireValidator("stateSchema", options.stateSchema)
  const { closeTimeout = 2000 } = options
  if (!(closeTimeout >= 0 && closeTimeout < 2 ** 31)) throw invalid("closeTimeout", "milliseconds, from 0 up")
  const layer = layerOf(toRelays, options)
  const hub = new Hub(false)
  const { lifecycle } = hub
  const calls = callsOf(() => hub)
  const outgoing = new Outgoing()
  const members = new Members(hub, outgoing, options.stateSchema)
  const status = new Cell<Status>(hub.status.get())
  const links = new Cell<ReadonlyArray<Link>>([])
  const spectators = new Cell(0)
  const stopStatus = hub.status.subscribe((next) => status.set(next))
  let id: string | undefined
  let closing: Promise<void> | undefined
  hub.node.subscribe((broadcast) => {
    id ??= broadcast?.id
  })

  lifecycle.use(layer)
  // What an earlier run has left in the storage is sent even if no journal is opened.
  if (options.storage !== undefined) lifecycle.run(journals).catch(ignore)
  const stated = options.state === undefined ? undefined : members.setState(options.state)
  stated?.catch(
    ({ message }) => hub.current && Effect.runFork(Effect.logError(`The first state was not set: ${message}`))
  )
  const follow = Effect.gen(function* () {
    const broadcast = yield* Broadcast
    const node = nodeOf(broadcast)
    const { online, ready, spectators: audience } = liveRosterOf(node)
    yield* Effect.forkDaemon(
      hub.watch(broadcast, audience.watched.changes, (counts) => counts.map((count) => spectators.set(count)))
    )
    yield* Effect.forkDaemon(hub.watch(broadcast, online.watched.changes, () => members.refresh()))
    yield* Effect.forkDaemon(
      hub.watch(broadcast, node.openLinks.changes, (lists) => lists.map((list) => links.set(list)))
    )
    yield* awaitValue(ready.watched, (isReady) => isReady, node.whyStopped)
  })
  const ready = coded(() => Promise.all([stated, lifecycle.run(follow)]).then(() => members.refresh()))()
  ready.catch(ignore)

  const close = async (): Promise<void> => {
    const deadline = new Deadline(closeTimeout)
    // Journal entries are not waited for, but those that are pending must reach the storage.
    const saved =
      options.storage && Promise.all([lifecycle.run(journals), hub.loading]).then(([engine]) => engine.saved)
    await deadline.limit(Promise.all([outgoing.close(calls.flush), saved]))
    stopStatus()
    // The node has the rest of the time for what ports have sent since. Its events end when it has said goodbye.
    const node = hub.current
    if (node !== undefined) shortenLastFlush(node, deadline.left)
    const saidGoodbye = node && Effect.runPromise(node.events.each(ignore))
    const disposed = lifecycle.dispose()
    await saidGoodbye
    // A socket waits for the other end to answer its close. On a slow or dead link it finishes that by itself.
    await deadline.limit(disposed)
    links.set([])
    spectators.set(0)
    members.refresh()
    status.set({ state: "closed", reason: undefined })
    onClosed()
  }
  return {
    get id() {
      return id
    },
    ready,
    online: storeOf(members.online),
    spectators: storeOf(spectators),
    status: storeOf(status),
    links: storeOf(links),
    publish: coded((data, how) =>
      outgoing.add(
        () => {
          if (typeof (how ?? {}) !== "object") throw invalid("options", "an object, such as { topic }")
          return bytesOf(data)
        },
        (bytes) => calls.publish(bytes, how)
      )
    ),
    // The node checks the id.
    send: coded((peer, data) =>
      outgoing.add(
        () => bytesOf(data),
        (bytes) => calls.send(peer as PeerId, bytes)
      )
    ),
    onMessage: coded(calls.onMessage),
    onDirect: coded(calls.onDirect),
    onEvent: coded(calls.onEvent),
    topic: coded((name, schema) => topicOf(hub, outgoing, name, schema)),
    journal: coded(<A, I>(name: string, schema?: Validator<A, I> | JournalOptions, how?: JournalOptions) =>
      openJournal(hub, name, schema, how)
    ),
    setState: coded((changes) => members.setState(changes)),
    port: coded((name, handlers) => {
      const port = calls.port(name, handlers)
      const publish = (data: Uint8Array): Promise<void> =>
        outgoing.addEvenIfClosing(() => (isBytes(data) ? bytesOf(data) : data), port.publish)
      return { ...port, setFact: coded(port.setFact), publish: coded(publish), request: coded(port.request) }
    }),
    document: coded((name, handlers) => {
      const document = calls.document(name, handlers)
      return { ...document, append: coded(document.append), create: coded(document.create), keep: coded(document.keep) }
    }),
    flush: coded(() => outgoing.flush(calls.flush)),
    close: () => (closing ??= close())
  }
}
