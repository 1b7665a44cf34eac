/**
 * Which links get a packet. `choose` is the whole rule, and it changes nothing: `Flood.ts` asks it about each link and
 * does what it says.
 */

/** What kind of packet is being passed on. */
export type Cargo =
  /** One of this node's own messages that catch-up covers. */
  | "own"
  /** Another node's message that catch-up covers, which came by flooding. */
  | "kept"
  /** A message that this node had missed and has fetched from a neighbour. */
  | "fetched"
  /** A message that catch-up does not cover, such as a transient one, or a direct one with no known path. */
  | "passing"
  /** A direct message for which the graph shows a path. */
  | "routed"
  /** A presence record. */
  | "record"

/** What holds for one packet and one link. Only the facts that the answer depends on are read. */
export interface Facts {
  readonly cargo: Cargo
  /** The link leads to where the packet came from, or to the node that published it. */
  readonly isSource: boolean
  /** This node is a spectator, which passes nothing on. */
  readonly isListener: boolean
  /** The packet is a direct message, and the link leads to a spectator, which is on no path to anybody else. */
  readonly isDeadEnd: boolean
  /** A newer link to the same node carries the traffic. */
  readonly isStandby: boolean
  /** The link leads to a `@dxos/broadcast` node. */
  readonly isLegacy: boolean
  /** The link leads to one node on a broker's channel, where one frame can reach them all. */
  readonly isOnBus: boolean
  /** The packet withdraws messages. Nodes of the first two releases cannot read such a packet. */
  readonly isWithdrawal: boolean
  readonly readsWithdrawals: boolean
  /** The link leads to a relay. */
  readonly isRelay: boolean
  /** The neighbour gets the packet through relays even if this node does not send it. See `RelayPaths.ts`. */
  readonly relayCarries: boolean
  /** The packet is large, or would join a large backlog on this link. See `Bulk.ts`. */
  readonly isBulk: boolean
  /** This node's own messages are not being sent on this link, while a relay carries a large one. See `Bulk.ts`. */
  readonly isPaused: boolean
  /** The neighbour has said that it gets this origin's packets sooner on another link. See `Tree.ts`, `Sparing.ts`. */
  readonly hasDeclined: boolean
}

export type Choice =
  /** Queue the packet on this link. */
  | "send"
  /** Queue the packet once for the whole bus that the link is on. */
  | "send-to-bus"
  /** Tell the neighbour a little later that the packet exists, so that it can fetch it if it has not come. */
  | "announce"
  /** Keep the packet for a moment and name it to the neighbour, which asks for it if it has not come. */
  | "hold"
  | "skip"

export const choose = (link: Facts): Choice => {
  const { cargo } = link
  if (link.isSource || link.isListener) return "skip"
  // Other neighbours are told of a fetched packet and ask for it if they want it. A legacy node cannot ask.
  if (cargo === "fetched") return link.isLegacy ? "send" : "skip"
  // A standby link still gets records, since each link keeps its own account of which ones the neighbour has.
  if (link.isStandby && cargo !== "record") return "skip"
  if (cargo === "routed") return "send"
  if (link.isDeadEnd) return "skip"
  // The announcement tells an older node that the messages are gone, so that it does not wait for them.
  if (link.isWithdrawal && !link.readsWithdrawals) return "announce"
  if (link.isOnBus) return link.isWithdrawal ? "send" : "send-to-bus"
  if (cargo === "own") return link.isPaused ? "skip" : link.hasDeclined ? "announce" : "send"
  // A member is still sent small packets that a relay carries, because the direct link is usually the faster way.
  const isLeftToRelay = (link.isRelay || (cargo === "kept" && link.isBulk)) && link.relayCarries
  if (cargo === "kept") return isLeftToRelay || link.hasDeclined ? "announce" : "send"
  return isLeftToRelay ? "skip" : link.hasDeclined ? "hold" : "send"
}
