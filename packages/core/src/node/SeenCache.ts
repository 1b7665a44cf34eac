import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as SynchronizedRef from "effect/SynchronizedRef"
import { Seen } from "../router/Seen.js"

/**
 * The seen cache of one node, emptied when its scope closes.
 *
 * The state is mutable, since a persistent map costs three times as much per insertion, so the `Ref` guards it with its
 * lock: it can be reached only inside `use`. A turn keeps the lock while it waits for a signature check. Nothing can
 * therefore empty the cache between the question "is this packet new?" and the note that it has been seen.
 */
export class SeenCache extends Context.Tag("@floodmesh/core/SeenCache")<
  SeenCache,
  { readonly use: (work: (seen: Seen) => Effect.Effect<void>) => Effect.Effect<void> }
>() {
  static layer(maxAge: number, maxSize: number): Layer.Layer<SeenCache> {
    const empty = (): Seen => new Seen(maxAge, maxSize)
    const scoped = Effect.acquireRelease(
      Effect.suspend(() => SynchronizedRef.make(empty())),
      (ref) => SynchronizedRef.set(ref, empty())
    )
    return Layer.scoped(
      SeenCache,
      Effect.map(scoped, (ref) => ({
        use: (work) => SynchronizedRef.updateEffect(ref, (seen) => Effect.as(work(seen), seen))
      }))
    )
  }
}
