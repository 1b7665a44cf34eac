/**
 * Forgets visitors early: nodes that were in the room and have left. A relay does this when it is short of memory.
 *
 * Ordinarily a visitor's presence records stay for 30 seconds, and its grant and its place in the seen cache for an
 * hour. Its track stays for an hour too, and after that for as long as it is among the last 256 dead streams, which in a
 * quiet room is days. Without them the relay can no longer tell a member who was away that it has missed that visitor's
 * messages. No message is delivered twice for it, since each member has a seen cache of its own.
 */
import type { PeerId } from "../wire/Bytes.js"
import { runKey } from "../wire/Grant.js"
import type { Router } from "./Router.js"
import type { KeptTrack } from "./repair/Kept.js"

/** Which visitors to forget. */
export interface Visitors {
  /** Only those who have been silent for this many milliseconds. */
  readonly silentFor: number
  /** Also those whose messages are still stored, or whose login is still valid. The messages are dropped. */
  readonly lastResort: boolean
}

/** Returns how many streams were forgotten. */
export const forgetVisitors = (router: Router<unknown>, { silentFor, lastResort }: Visitors, now: number): number => {
  const { neighbours, store, duplicates, grants, sparing } = router
  const { graph } = router.records
  const { tracks } = router.repair
  const before = now - silentFor
  const hasLeft = (id: PeerId): boolean => !graph.tables.get(id)?.reachable && neighbours.to(id) === undefined
  /** A run that another has replaced has left too, even though its id is still here. */
  const hasEnded = (id: PeerId, key: string): boolean => {
    const table = graph.tables.get(id)
    return hasLeft(id) || (table !== undefined && key !== runKey(id, table.run) && key.startsWith(id))
  }
  const isEmptied = ({ shelf }: KeptTrack): boolean => {
    const entries = lastResort ? [...shelf.from(0)] : []
    if (entries.every(({ queued }) => queued === 0)) for (const entry of entries) store.evict(entry)
    return shelf.lowest === undefined
  }

  // A table that has never been reachable belongs to a node that is still arriving.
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
