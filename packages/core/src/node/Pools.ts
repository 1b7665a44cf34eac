import { SlicePool } from "../link/Slices.js"
import { StorePool } from "../router/queue/Store.js"
import type { Verdicts } from "./Verdicts.js"

/** Caps that the nodes of a relay share: on their stores, and on the packets that their links have half received. */
export interface Pools {
  readonly store: StorePool
  readonly slices: SlicePool
  /** Only a relay has these. */
  readonly verdicts?: Verdicts | undefined
}

export const makePools = (maxBytes: number): Pools => ({
  store: new StorePool(maxBytes),
  slices: new SlicePool(maxBytes)
})
