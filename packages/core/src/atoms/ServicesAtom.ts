import * as Atom from "@effect-atom/atom/Atom"
import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import * as Stream from "effect/Stream"
import { reuse } from "../base/Reuse.js"
import { Broadcast } from "../broadcast/Broadcast.js"
import type { Service, ServiceRecord } from "../presence/Service.js"
import { following, NONE } from "./NodeAtoms.js"

/**
 * The key under which `servicesAtom` caches its atoms. The filter `where` is compared by deep equality, because a React
 * component passes a new object on each render.
 */
class Query implements Equal.Equal {
  constructor(
    readonly service: Pick<Service<object>, "changes">,
    readonly where: object
  ) {}

  [Hash.symbol](): number {
    return Hash.hash(this.service)
  }

  [Equal.symbol](that: Equal.Equal): boolean {
    return that instanceof Query && that.service === this.service && reuse(this.where, that.where) === this.where
  }
}

const family = Atom.family(({ service, where }: Query) =>
  following<ReadonlyArray<unknown>>(NONE, (node) => Stream.provideService(service.changes(where), Broadcast, node))
)

/**
 * Returns an atom that lists the peers' offers of `service` whose fields match `where`. Filters that hold equal plain
 * values give the same atom.
 */
export const servicesAtom = <A>(
  service: Service<A>,
  where: Partial<A> = {}
): Atom.Atom<ReadonlyArray<ServiceRecord<A>>> =>
  // The casts are needed because all the atoms of an `Atom.family` have the same type.
  family(new Query(service as unknown as Service<object>, { ...where })) as Atom.Atom<ReadonlyArray<ServiceRecord<A>>>
