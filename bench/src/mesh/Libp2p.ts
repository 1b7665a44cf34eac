import { setTimeout as sleep } from "node:timers/promises"
import { noise } from "@chainsafe/libp2p-noise"
import { yamux } from "@chainsafe/libp2p-yamux"
import { floodsub, type Message } from "@libp2p/floodsub"
import { gossipsub } from "@libp2p/gossipsub"
import { identify } from "@libp2p/identify"
import { webSockets } from "@libp2p/websockets"
import { createLibp2p, type Libp2p } from "libp2p"
import { WebSocket } from "ws"
import { until } from "../harness/Child.js"
import { type Contender, degreeOf } from "./Contender.js"

const TOPIC = "bench"
/** gossipsub grafts its mesh at a heartbeat, once a second. */
const GRAFT_MILLIS = 1200

/** What the two routers have in common. */
interface PubSub {
  subscribe(topic: string): void
  getSubscribers(topic: string): ReadonlyArray<unknown>
  publish(topic: string, data: Uint8Array): Promise<unknown>
  addEventListener(type: "message", listener: (event: CustomEvent<Message>) => void): void
}

// libp2p 3 needs these two, and Node 20 lacks them. Every contender dials with `ws`, on any Node.
Object.assign(globalThis, { WebSocket })
if (!("withResolvers" in Promise)) {
  const withResolvers = (): object => {
    const settlers = {}
    const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }))
    return { promise, ...settlers }
  }
  Object.assign(Promise, { withResolvers })
}

const ROUTERS = {
  floodsub: () => floodsub(),
  // All nodes share one address, which the score would take for an attack.
  gossipsub: () => gossipsub({ scoreParams: { IPColocationFactorWeight: 0 } })
}

/** Signed messages over Noise and yamux, which are the defaults. With no discovery, the links stay as dialled. */
export const libp2p =
  (router: keyof typeof ROUTERS): Contender =>
  async (topology, receive) => {
    const nodes: Array<Libp2p<{ pubsub: PubSub }>> = []
    for (const [i, dials] of topology.entries()) {
      const node = await createLibp2p({
        addresses: { listen: ["/ip4/127.0.0.1/tcp/0/ws"] },
        transports: [webSockets()],
        connectionEncrypters: [noise()],
        streamMuxers: [yamux()],
        connectionManager: { inboundConnectionThreshold: 1000 },
        // Its pings time out behind a burst, and it would then cut the link.
        connectionMonitor: { enabled: false },
        services: { identify: identify(), pubsub: ROUTERS[router]() }
      })
      const pubsub: PubSub = node.services.pubsub
      pubsub.addEventListener("message", ({ detail }) => {
        // floodsub hands a node its own message when that comes back round a cycle.
        if (detail.type !== "signed" || !detail.from.equals(node.peerId)) receive(i, detail.data)
      })
      pubsub.subscribe(TOPIC)
      for (const other of dials.flatMap((j) => nodes[j] ?? [])) await node.dial(other.getMultiaddrs())
      nodes.push(node)
    }
    const routers = nodes.map(({ services }) => services.pubsub)
    await until(() => routers.every((pubsub, i) => pubsub.getSubscribers(TOPIC).length === degreeOf(topology, i)))
    await sleep(GRAFT_MILLIS)
    return routers.map((pubsub) => (payloads) => Promise.all(payloads.map((data) => pubsub.publish(TOPIC, data))))
  }
