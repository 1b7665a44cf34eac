import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import { Seen } from "../router/seen/Seen.js"

/**
 * The seen cache of one node, emptied when its scope closes.
 *
 * The `Ref` holds mutable state, since a persistent map costs three times as much per insertion. That is safe because
 * only the driver reads it, which takes one turn at a time and has stopped before the cache is emptied.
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
