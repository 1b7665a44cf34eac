/**
 * Keeps a library, such as the Yjs provider, attached to one room. The app can replace its node with a node in another
 * room, and a library that moved to the new node would mix the data of the two rooms.
 */

import * as Effect from "effect/Effect"
import { Broadcast, type BroadcastService, nodeOf } from "../broadcast/Broadcast.js"
import type { Node } from "../node/Node.js"
import type { Hub } from "./Hub.js"

/** Remembers which room a library is attached to. `room` is unset until the first node has started. */
interface Tie {
  room: string | undefined
}

/** Whether `node` is in the room that `tie` remembers. A `tie` with no room yet is first set to the node's room. */
export const isTied = (tie: Tie, node: Node): boolean => {
  tie.room ??= node.links.room
  return tie.room === node.links.room
}

/**
 * Returns an object that records the current node's room once that node has started. Call this before importing any
 * code on demand, because the app may move to another room during a slow import.
 */
export const tieTo = (hub: Hub): Tie => {
  const tie: Tie = { room: undefined }
  // Ignore a failure: if the current node never starts, the room is taken from the next node that does.
  hub.lifecycle.run(Effect.map(Broadcast, (broadcast) => isTied(tie, nodeOf(broadcast)))).catch(() => {})
  return tie
}

/**
 * Calls `listener` whenever the app's node changes, until the returned function is called. `listener` receives the new
 * node if that node is in the room that `tie` remembers, and otherwise `undefined`. `stopped` is called with a reason
 * when the node fails, is closed permanently or is replaced by a node in another room.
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
