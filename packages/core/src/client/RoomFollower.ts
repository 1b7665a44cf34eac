/**
 * Ties a port or a stored document to one room. A hub's node can be replaced by one in another room, and a library that
 * followed it there would mix the data of the two.
 */

import * as Effect from "effect/Effect"
import { Broadcast, type BroadcastService, nodeOf } from "../broadcast/Broadcast.js"
import type { Node } from "../node/Node.js"
import type { Hub } from "./Hub.js"

/** The name of the room, once a node has been met. */
interface Tie {
  room: string | undefined
}

/** Whether a node is in the room. The first node that is asked about decides which room that is. */
export const isTied = (tie: Tie, node: Node): boolean => {
  tie.room ??= node.links.room
  return tie.room === node.links.room
}

/** A tie to the room of the hub's present layer. It is made at once, since the library's code may take long to load. */
export const tieTo = (hub: Hub): Tie => {
  const tie: Tie = { room: undefined }
  // If that layer never gets a node, the next one decides.
  hub.lifecycle.run(Effect.map(Broadcast, (broadcast) => isTied(tie, nodeOf(broadcast)))).catch(() => {})
  return tie
}

/**
 * Calls `listener` with each of the hub's nodes that is in the room, and with `undefined` while there is
 * none, until the returned function is called. `stopped` hears why, when none is on its way either.
 */
export const followRoom = (
  hub: Hub,
  tie: Tie,
  listener: (node: Node | undefined) => void,
  stopped: (reason: string) => void
): (() => void) => {
  const stopNodes = hub.node.subscribe((broadcast: BroadcastService | undefined) => {
    const node = broadcast && nodeOf(broadcast)

    listener(node && isTied(tie, node) ? node : undefined)
    if (node !== undefined && !isTied(tie, node)) stopped("The node has moved to another room.")
    else if (hub.lifecycle.isOver) stopped("The room has been closed.")
  })
  const stopStatus = hub.status.subscribe(({ state, reason = "" }) => state === "failed" && stopped(reason))
  return () => {
    stopNodes()
    stopStatus()
  }
}
