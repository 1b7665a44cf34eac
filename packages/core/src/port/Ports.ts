/**
 * The open ports of a node. A port is a named path through the room for a library's own traffic. The port's name
 * identifies three things: a presence value that shows which members have the port open, the topic of the port's
 * broadcasts, and the channels that carry its requests.
 */
import { type ChannelNode, type RequestListener, switchboardOf } from "../channel/Switchboard.js"
import { PORT } from "../node/Directory.js"
import type { Message } from "../node/Message.js"
import { type Linking, perNode, type TurnTaker } from "../node/Node.js"
import { liveRosterOf, type PresenceNode } from "../presence/LiveRoster.js"
import { copy, EMPTY, type PeerId } from "../wire/Bytes.js"
import { mayPublish } from "../wire/Grant.js"
import { PORTS } from "../wire/Packet.js"
import type { PortMember } from "./Port.js"

/** The parts of a node that ports use. */
type PortNode = PresenceNode & ChannelNode & Linking

/**
 * The internal form of `PortHandlers`, the callbacks of a library that has opened a port. They run while the node is
 * processing input, so they must not call the node.
 */
export interface PortListener {
  readonly member: (id: PeerId, member: PortMember | undefined) => void
  readonly connected: (isConnected: boolean) => void
  readonly message: (origin: PeerId, data: Uint8Array) => void
  readonly requests: RequestListener["push"]
}

/** Controls a port that is open on one node. */
export interface PortHandle {
  readonly setFact: (fact: Uint8Array) => void
  readonly close: () => void
}

interface PortState {
  readonly name: string
  /** The data that the port's library last set for other members to see about this node, if it has set any. */
  fact: Uint8Array | undefined
  readonly listener: PortListener
  /** The members as last reported to the listener, so that it is told only of changes. */
  readonly members: Map<PeerId, PortMember>
  isConnected: boolean
}

class Ports implements TurnTaker {
  /** The open ports, ordered by when each was opened or last called `setFact`, with the most recent at the end. */
  private readonly ports = new Set<PortState>()
  /** For each open port name, the function that stops listening for incoming requests under that name. */
  private readonly claims = new Map<string, () => void>()
  /** The nodes whose presence may have changed since the ports were last updated. */
  private readonly touched = new Set<PeerId>()

  constructor(private readonly node: PortNode) {
    liveRosterOf(node).watchers.add((id) => this.touched.add(id))
    node.takeTurns(this)
  }

  /** Opens a port, with `fact` as the data that other members see about this node. */
  open(name: string, fact: Uint8Array | undefined, listener: PortListener): PortHandle {
    const port: PortState = { name, fact, listener, members: new Map(), isConnected: false }
    const setFact = (data: Uint8Array | undefined): void => {
      port.fact = data
      this.ports.delete(port)
      this.ports.add(port)
      this.state(name)
    }
    for (const id of [this.node.id, ...liveRosterOf(this.node).roster.peers.keys()]) this.touched.add(id)
    setFact(fact)
    const close = (): void => {
      this.ports.delete(port)
      this.state(name)
      this.empty(port)
    }
    return { setFact, close }
  }

  /**
   * This node may have several open ports called `name`, but other members see only one. This method chooses the port
   * that most recently set its shared data, publishes that data, and directs incoming requests to that port. If no port
   * called `name` is open, other members are told that this node has closed the port.
   */
  private state(name: string): void {
    const { node, claims } = this
    const named = [...this.ports].filter((port) => port.name === name)
    const speaker = named.filter(({ fact }) => fact !== undefined).at(-1) ?? named.at(-1)
    claims.get(name)?.()
    claims.delete(name)
    const requests = speaker && { push: speaker.listener.requests, end: () => {} }
    if (requests !== undefined) claims.set(name, switchboardOf(node).claim(PORT + name, requests))
    node.directory.set(PORT + name, speaker && (speaker.fact ?? EMPTY))
    node.wake()
  }

  turn(_now: number, delivered: ReadonlyArray<Message>): number {
    const { node } = this
    const isConnected = node.isLinked && node.directory.synced
    for (const port of this.ports) {
      // Report this node to the port's listener first, and the other members afterwards. The library that opened the
      // port needs to know whether this node is a spectator, because that limits what it may do with other members.
      if (this.touched.has(node.id)) this.look(port, node.id)
      for (const id of this.touched) this.look(port, id)
      if (port.isConnected !== isConnected) port.listener.connected(isConnected)
      port.isConnected = isConnected
    }
    this.touched.clear()
    for (const { to, topic = "", origin, data } of delivered) {
      if (to !== PORTS || origin === node.id) continue
      for (const { name, listener } of this.ports) if (name === topic) listener.message(origin, data)
    }
    return Number.POSITIVE_INFINITY
  }

  end(): void {
    for (const port of this.ports.values()) this.empty(port)
  }

  private empty(port: PortState): void {
    if (port.isConnected) port.listener.connected(false)
    port.isConnected = false
    for (const id of port.members.keys()) port.listener.member(id, undefined)
    port.members.clear()
  }

  private look({ name, members, listener }: PortState, id: PeerId): void {
    const { directory } = this.node
    const self = id === directory.self
    // A spectator (a client that only listens) is not on the roster, but its own ports are still told about it.
    const isSpectator = self && directory.isSpectator
    const isListed = isSpectator || liveRosterOf(this.node).roster.peers.has(id)
    const listing = isListed ? directory.get(id) : undefined
    const fact = listing && directory.fact(id, PORT + name, copy)?.value
    if (listing === undefined || fact === undefined) {
      if (members.delete(id)) listener.member(id, undefined)
      return
    }
    const grant = directory.grantOf(listing)
    const isAllowed = !isSpectator && (grant === undefined || mayPublish(grant, name))
    const member: PortMember = { self, mayPublish: isAllowed, fact, ...(isSpectator && { spectator: true }) }
    const known = members.get(id)
    if (known?.fact === fact && known.mayPublish === member.mayPublish) return
    members.set(id, member)
    listener.member(id, member)
  }
}

export const portsOf: (node: PortNode) => Ports = perNode((node) => new Ports(node))
