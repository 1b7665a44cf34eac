/**
 * Two tabs are two people, so each tab takes a numbered seat, and all that the page remembers belongs to a seat. A tab
 * keeps its seat through a reload. A new tab takes the first free one, and so carries on where a closed tab left off.
 */
import * as Either from "effect/Either"

const KEY = "floodmesh-seat"
/** After a reload, the page before may hold the seat for a moment longer. In a duplicated tab, it never lets go. */
const HANDOVER_MILLIS = 2000
const MAX_SEATS = 100

/** Takes the seat's lock if it can be had, and holds it until the page goes. */
const take = (seat: number, options: LockOptions): Promise<boolean> =>
  new Promise((resolve) => {
    const hold = (lock: Lock | null): Promise<never> | undefined => {
      resolve(lock !== null)
      return lock === null ? undefined : new Promise(() => {})
    }
    navigator.locks.request(`${KEY}-${seat}`, options, hold).catch(() => resolve(false))
  })

const choose = async (earlier: number | undefined): Promise<number> => {
  const spare = MAX_SEATS + Math.floor(Math.random() * 1e9)
  // A page on plain http has no locks, unless it comes from this machine.
  if (!("locks" in navigator)) return earlier ?? spare
  if (earlier !== undefined && (await take(earlier, { signal: AbortSignal.timeout(HANDOVER_MILLIS) }))) return earlier
  for (let seat = 0; seat < MAX_SEATS; seat++) if (await take(seat, { ifAvailable: true })) return seat
  return spare
}

// A browser that blocks storage throws at any use of it.
const saved = Either.getOrNull(Either.try(() => sessionStorage.getItem(KEY)))

/** This tab's seat, counted from 0. */
export const seat: number = await choose(saved === null ? undefined : Number(saved))

Either.try(() => sessionStorage.setItem(KEY, String(seat)))
