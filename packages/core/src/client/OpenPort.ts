import * as Effect from "effect/Effect"
import { onAbort } from "../base/Abort.js"
import { invalid, LimitExceeded, printable } from "../base/Errors.js"
import { Broadcast, nodeOf } from "../broadcast/Broadcast.js"
import { PORT } from "../node/Directory.js"
import { dropped, type Node } from "../node/Node.js"
import { isName } from "../node/Options.js"
import type { Port, PortHandlers } from "../port/Port.js"
import type { PortHandle, PortListener } from "../port/Ports.js"
import { checkSize } from "../presence/Json.js"
import { isPeerId, type PeerId } from "../wire/Bytes.js"
import { MAX_NAME_BYTES, PORTS } from "../wire/Packet.js"
import { checkedBytes } from "./Bytes.js"
import type { Hub } from "./Hub.js"
import { stopped } from "./Lifecycle.js"
import { guarded } from "./Listeners.js"
import { followRoom, isTied, tieTo } from "./RoomFollower.js"

const MAX_PORTS = 256

/**
 * Imports the code for ports, the named paths that libraries use for their own traffic. That code and the channel code
 * that it needs are loaded on demand, so that a page that opens no port need not download them.
 */
const load = (): Promise<typeof import("../port/index.js")> => import("../port/index.js")

/** An effect that fails with the signal's reason when the signal aborts. */
const aborted = (signal: AbortSignal | undefined): Effect.Effect<never, unknown> =>
  Effect.async((resume) => {
    const abort = (): void => resume(Effect.fail(signal?.reason))
    if (signal?.aborted) return abort()
    return Effect.sync(onAbort(signal, abort))
  })

/**
 * Opens a port, which is a named path through the room for a library's own traffic. If the node is replaced by another
 * in the same room, the port is reopened on the new node. Throws if the name is invalid or already in use.
 */
export const openPort = (hub: Hub, name: string, handlers: PortHandlers): Port => {
  if (!isName(name) || !isName(PORT + name)) throw invalid("name", `text of 1 to ${MAX_NAME_BYTES - PORT.length} bytes`)
  const entry = { name, isShared: handlers.shared === true }
  if ([...hub.ports].some((other) => other.name === name && !(other.isShared && entry.isShared))) {
    throw invalid("name", `that of a port which is not open, and ${printable(name)} is`)
  }
  if (hub.ports.size >= MAX_PORTS) {
    throw new LimitExceeded({
      limit: "ports",
      max: MAX_PORTS,
      message: `${MAX_PORTS} ports are open; close one first.`
    })
  }
  hub.ports.add(entry)
  let [isClosed, isConnected] = [false, true]
  const closing = Effect.unsafeMakeLatch()
  const tie = tieTo(hub)
  const run = <A>(act: (node: Node) => Effect.Effect<A, unknown>): Promise<A> =>
    hub.lifecycle.run(
      Effect.flatMap(Broadcast, (broadcast) => {
        const node = nodeOf(broadcast)
        return isTied(tie, node) ? act(node) : Effect.fail(stopped("port's room"))
      })
    )
  const whileOpen = <A>(effect: Effect.Effect<A, unknown>): Effect.Effect<A, unknown> =>
    Effect.raceFirst(closing.whenOpen(Effect.failSync(() => stopped("port"))), effect)
  // Defer each handler to a microtask. A handler may call the node, and the node must not be called while it is
  // processing input.
  const later =
    <Args extends Array<unknown>>(handler: ((...args: Args) => void) | undefined) =>
    (...args: Args): void =>
      queueMicrotask(() => isClosed || guarded(() => handler?.(...args)))
  let fact: Uint8Array | undefined
  let open: PortHandle | undefined
  let unsubscribe: (() => void) | undefined
  let reopen = (): void => {}
  const loading = load()
  loading.then(
    ({ answering, portsOf }) => {
      if (isClosed) return
      const answer = answering(handlers.request)
      const listener: PortListener = {
        member: later(handlers.member),
        connected: later(handlers.connected),
        message: later(handlers.message),
        // Answering a request fails only if the node or this port closes. We ignore the error, because the requesting
        // peer sees its channel close.
        requests: later((requests) => requests.map((request) => run(() => whileOpen(answer(request))).catch(() => {})))
      }
      const onNode = (node: Node | undefined): void => {
        reopen = () => {
          open?.close()
          open = node && isConnected ? portsOf(node).open(name, fact, listener) : undefined
        }
        reopen()
      }
      unsubscribe = followRoom(hub, tie, onNode, later(handlers.stopped))
    },
    (error) => Effect.runFork(Effect.logError(`The code for the port ${printable(name)} did not load.`, error))
  )
  return {
    setFact: (data) => {
      const bytes = checkedBytes(data)
      const fault = checkSize("A port's fact", bytes)
      if (fault !== undefined) throw fault
      fact = bytes
      open?.setFact(fact)
    },
    publish: async (data) => {
      if (isClosed || !isConnected) throw stopped("port")
      const bytes = checkedBytes(data)
      await run((node) => node.send(bytes, { to: PORTS, topic: name }))
    },
    request: async (peer, data, signal) => {
      if (!isConnected) throw stopped("port")
      const bytes = checkedBytes(data)
      const { request } = await loading
      // The cast is safe because opening the channel validates the peer id.
      return run((node) => whileOpen(Effect.raceFirst(aborted(signal), request(node, name, peer as PeerId, bytes))))
    },
    report: (peer, detail) =>
      hub.current?.report(dropped("invalid", printable(detail), isPeerId(peer) ? peer : undefined)),
    setConnected: (value) => {
      if (isClosed || value === isConnected) return
      isConnected = value
      reopen()
    },
    close: () => {
      if (isClosed) return
      isClosed = true
      closing.unsafeOpen()
      unsubscribe?.()
      open?.close()
      open = undefined
      hub.ports.delete(entry)
    }
  }
}
