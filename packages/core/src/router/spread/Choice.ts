/**
 * Decides which links get a packet. The whole rule is in `choose`, which has no side effects. `Flood.ts` calls it for
 * each link and carries out the decision.
 */

/** What kind of packet is being passed on. */
export type Cargo =
  /** A message that this node published, and that is stored so that nodes which miss it can fetch it. */
  | "own"
  /**
   * Another node's message that arrived by ordinary forwarding, and is stored so that nodes which miss it can fetch it.
   */
  | "kept"
  /** A message that this node had missed and has fetched from a neighbour. */
  | "fetched"
  /**
   * A message that cannot be fetched later, such as a transient message, or a message addressed to a peer to which no
   * path is known.
   */
  | "passing"
  /** A message addressed to one peer, to which a path is known. */
  | "routed"
  /** A presence update, in which a node states one of its links or a value such as its state. */
  | "record"

/**
 * The inputs to the decision whether to send one packet on one link. The decision reads only the fields that it needs.
 */
export interface Facts {
  readonly cargo: Cargo
  /** The link leads to where the packet came from, or to the node that published it. */
  readonly isSource: boolean
  /** This node only listens to the room, and never forwards packets. */
  readonly isListener: boolean
  /** The packet is addressed to one peer, and the link leads to a listen-only client, which would never forward it. */
  readonly isDeadEnd: boolean
  /** This link is on standby, because a newer link to the same node carries the traffic. */
  readonly isStandby: boolean
  /** The link leads to a `@dxos/broadcast` node. */
  readonly isLegacy: boolean
  /**
   * The link leads to one of the nodes on a broker's channel. A single frame can reach all the nodes on that channel.
   */
  readonly isOnBus: boolean
  /**
   * The packet is one with which a publisher withdraws messages that were refused. Nodes that run either of the first
   * two floodmesh releases cannot read such a packet.
   */
  readonly isWithdrawal: boolean
  readonly readsWithdrawals: boolean
  /** The link leads to a relay. */
  readonly isRelay: boolean
  /** The neighbour gets the packet through relays even if this node does not send it. See `RelayPaths.ts`. */
  readonly relayCarries: boolean
  /** The packet is large, or would join a large backlog on this link. See `Bulk.ts`. */
  readonly isBulk: boolean
  /**
   * This node has paused sending its own messages on this link, because it has published a large packet and left that
   * packet for a relay to carry. See `Bulk.ts`.
   */
  readonly isPaused: boolean
  /** The neighbour has said that it gets this origin's packets sooner on another link. See `Tree.ts`, `Sparing.ts`. */
  readonly hasDeclined: boolean
}

export type Choice =
  /** Queue the packet on this link. */
  | "send"
  /** Queue the packet once on the message broker's channel, where it reaches this neighbour and all the other nodes. */
  | "send-to-bus"
  /**
   * Do not send the packet. A little later, tell the neighbour that the packet exists, so that the neighbour can fetch
   * it if no other copy has arrived.
   */
  | "announce"
  /**
   * Keep the packet briefly and tell the neighbour that it exists. The neighbour asks for it if no other copy arrives.
   * This is for packets that ordinary catch-up cannot fetch.
   */
  | "hold"
  | "skip"

export const choose = (link: Facts): Choice => {
  const { cargo } = link
  if (link.isSource || link.isListener) return "skip"
  // A packet that this node fetched in catch-up is not forwarded: neighbours are told of it, and ask for it if they
  // want it. The exception is a `@dxos/broadcast` node, which has no way to ask.
  if (cargo === "fetched") return link.isLegacy ? "send" : "skip"
  // A link is on standby when a newer link to the same node has replaced it. It still gets presence updates, because
  // each link separately keeps track of which updates the neighbour has.
  if (link.isStandby && cargo !== "record") return "skip"
  if (cargo === "routed") return "send"
  if (link.isDeadEnd) return "skip"
  // A neighbour that runs an older version cannot read a packet that withdraws messages. Announce to that neighbour
  // instead that the messages are gone, so that the neighbour does not wait for them.
  if (link.isWithdrawal && !link.readsWithdrawals) return "announce"
  if (link.isOnBus) return link.isWithdrawal ? "send" : "send-to-bus"
  if (cargo === "own") return link.isPaused ? "skip" : link.hasDeclined ? "announce" : "send"
  // Even if relays will bring the packet to this neighbour anyway, this node normally sends it too, because a direct
  // link is usually faster. It leaves the packet to the relays only if the neighbour is itself a relay, or if the
  // packet is large or would join a large backlog (`isBulk`).
  const isLeftToRelay = (link.isRelay || (cargo === "kept" && link.isBulk)) && link.relayCarries
  if (cargo === "kept") return isLeftToRelay || link.hasDeclined ? "announce" : "send"
  return isLeftToRelay ? "skip" : link.hasDeclined ? "hold" : "send"
}
