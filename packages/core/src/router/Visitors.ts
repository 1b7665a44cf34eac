/**
 * Forgets visitors early. A visitor is a node that was in the room and has left. A relay forgets them early when it is
 * short of memory.
 *
 * Ordinarily a visitor's presence records stay for 30 seconds. Its signed permission (grant) stays for an hour, and so
 * do the ids that detect duplicates of its messages. The list of which of its messages have arrived also stays for an
 * hour. After that, the list stays until 256 more recent streams have fallen silent and lost their publishers too. In a
 * quiet room that takes days.
 *
 * Once a visitor is forgotten, the relay can no longer tell a returning member that the member has missed that
 * visitor's messages. Forgetting never causes a second delivery, because each member detects duplicates for itself.
 */
import type { PeerId } from "../wire/Bytes.js"
import { runKey } from "../wire/Grant.js"
import type { Router } from "./Router.js"
import type { KeptTrack } from "./repair/Kept.js"

/** Selects which visitors (nodes that have left the room) to forget. */
export interface Visitors {
  /** A node that has left is forgotten only if it has been silent for at least this many milliseconds. */
  readonly silentFor: number
  /**
   * Also forget departed nodes whose messages are still stored, or whose login is still valid. Their stored messages
   * are dropped.
   */
  readonly lastResort: boolean
}

/** Frees the state kept about nodes that have left the room. Returns how many message streams were forgotten. */
export const forgetVisitors = (router: Router<unknown>, { silentFor, lastResort }: Visitors, now: number): number => {
  const { neighbours, store, duplicates, grants, sparing } = router
  const { graph } = router.records
  const { tracks } = router.repair
  const before = now - silentFor
  const hasLeft = (id: PeerId): boolean => !graph.tables.get(id)?.reachable && neighbours.to(id) === undefined
  /**
   * Whether the node `id` has left the room, or has restarted since it used `key`. A node gets a new key each time it
   * starts.
   */
  const hasEnded = (id: PeerId, key: string): boolean => {
    const table = graph.tables.get(id)
    return hasLeft(id) || (table !== undefined && key !== runKey(id, table.run) && key.startsWith(id))
  }
  const isEmptied = ({ shelf }: KeptTrack): boolean => {
    const entries = lastResort ? [...shelf.from(0)] : []
    if (entries.every(({ queued }) => queued === 0)) for (const entry of entries) store.evict(entry)
    return shelf.lowest === undefined
  }

  // Forget only nodes whose presence records we have forwarded (`spread`). Records are forwarded once their node is
  // reachable, so a node without `spread` is still joining the room.
  graph.shed(
    ({ id, spread, goodbye, lostAt }) => spread && (lostAt <= before || (lastResort && goodbye)) && hasLeft(id)
  )
  const streams = tracks.shed(before, (track) => hasEnded(track.name.origin, track.name.key) && isEmptied(track))
  duplicates.shed(before, (key, origin) => tracks.get(key) === undefined && hasLeft(origin))
  sparing.shed(before, hasLeft)
  grants.shed(before, now, (grant) => {
    const isUnused = hasEnded(grant.id, grant.key) && tracks.get(grant.key)?.shelf.lowest === undefined
    return isUnused && (lastResort || !grants.isLive(grant, now))
  })
  return streams
}
