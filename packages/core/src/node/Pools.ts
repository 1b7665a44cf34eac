import { SlicePool } from "../link/Slices.js"
import { StorePool } from "../router/queue/Store.js"
import type { Verdicts } from "./Verdicts.js"

/**
 * Memory budgets that all the nodes of a relay share: one for stored packets, and one for large packets of which only
 * some pieces have arrived.
 */
export interface Pools {
  readonly store: StorePool
  readonly slices: SlicePool
  /** Cached results of the app's `validate` hook. Only a relay has this cache. */
  readonly verdicts?: Verdicts | undefined
}

export const makePools = (maxBytes: number): Pools => ({
  store: new StorePool(maxBytes),
  slices: new SlicePool(maxBytes)
})
