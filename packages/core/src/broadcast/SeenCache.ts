import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import { Seen } from "../router/Seen.js"

/**
 * The seen cache of one node, emptied when its scope closes.
 *
 * The driver is its only user: it takes the state out of the `Ref` once per batch, hands it to the router, and puts it
 * back. The state itself is mutable, since a persistent map costs three times as much per insertion.
 */
export class SeenCache extends Context.Tag("@floodmesh/core/SeenCache")<SeenCache, Ref.Ref<Seen>>() {
  static layer(maxAge: number, maxSize: number): Layer.Layer<SeenCache> {
    const empty = (): Seen => new Seen(maxAge, maxSize)
    return Layer.scoped(
      SeenCache,
      Effect.acquireRelease(
        Effect.suspend(() => Ref.make(empty())),
        (ref) => Ref.set(ref, empty())
      )
    )
  }
}
