import { randomBytes } from "node:crypto"
import { once } from "node:events"
import type { AddressInfo } from "node:net"
import { Broadcast } from "dxos-2"
import { WebSocket, WebSocketServer } from "ws"
import type { Contender } from "./Contender.js"

interface Peer {
  readonly id: Buffer
  readonly socket: WebSocket
}

interface Node {
  readonly id: Buffer
  readonly broadcast: Broadcast<Peer>
  readonly link: (peer: Peer) => void
}

const makeNode = (receive: (data: Uint8Array) => void): Node => {
  const id = randomBytes(32)
  const peers: Array<Peer> = []
  let onData = (_bytes: Uint8Array): unknown => undefined
  const broadcast = new Broadcast<Peer>(
    {
      send: async (bytes, { socket }) => socket.send(bytes),
      subscribe: (callback) => {
        onData = callback
      }
    },
    // The default of 1,000 would overflow, and messages would come again.
    { id, maxSize: 100_000 }
  )
  broadcast.packet.on(({ data }) => receive(data ?? new Uint8Array()))
  broadcast.open()
  const link = (peer: Peer): void => {
    peer.socket.on("message", (bytes: Buffer) => onData(bytes))
    peers.push(peer)
    broadcast.updatePeers(peers)
  }
  return { id, broadcast, link }
}

/** `@dxos/broadcast` has no transport, so each of its packets is a frame on a bare `ws` socket. */
export const dxos: Contender = async (topology, receive) => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 })
  await once(server, "listening")
  // Only a server on a pipe has a string for its address.
  const url = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`
  const nodes: Array<Node> = []
  for (const [i, dials] of topology.entries()) {
    const node = makeNode((data) => receive(i, data))
    for (const other of dials.flatMap((j) => nodes[j] ?? [])) {
      const near = new WebSocket(url)
      const [[far]] = await Promise.all([once(server, "connection"), once(near, "open")])
      node.link({ id: other.id, socket: near })
      other.link({ id: node.id, socket: far })
    }
    nodes.push(node)
  }
  return nodes.map((node) => (payloads) => Promise.all(payloads.map((payload) => node.broadcast.publish(payload))))
}
