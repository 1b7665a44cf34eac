import * as Atom from "@effect-atom/atom/Atom"
import * as Data from "effect/Data"
import * as Stream from "effect/Stream"
import { Broadcast } from "../broadcast/Broadcast.js"
import type { Service, ServiceRecord } from "../presence/Service.js"
import { following, NONE } from "./NodeAtoms.js"

const family = Atom.family(([service, where]: readonly [Pick<Service<object>, "changes">, object]) =>
  following<ReadonlyArray<unknown>>(NONE, (node) => Stream.provideService(service.changes(where), Broadcast, node))
)

/** The records of a service that have the given field values. Equal plain values give the same atom. */
export const servicesAtom = <A>(
  service: Service<A>,
  where: Partial<A> = {}
): Atom.Atom<ReadonlyArray<ServiceRecord<A>>> =>
  // A family has one type for all its members.
  family(Data.tuple(service as unknown as Service<object>, Data.struct(where))) as Atom.Atom<
    ReadonlyArray<ServiceRecord<A>>
  >
