/** floodmesh behind the callbacks and promises that the other contenders have. */
import type { BroadcastService } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"

/** Runs in a scope that stays open until the process exits. */
export const runForGood = <A, E>(effect: Effect.Effect<A, E, Scope.Scope>): Promise<A> =>
  Effect.runPromise(Effect.flatMap(Scope.make(), (scope) => Scope.extend(effect, scope)))

export const listen = (
  node: BroadcastService,
  receive: (data: Uint8Array) => void
): Effect.Effect<unknown, never, Scope.Scope> =>
  Effect.flatMap(node.subscribe(), (messages) =>
    Stream.runForEachChunk(messages, (chunk) =>
      Effect.sync(() => {
        for (const { data } of chunk) receive(data)
      })
    ).pipe(Effect.forkScoped)
  )

export const publisher =
  (node: BroadcastService) =>
  (payloads: ReadonlyArray<Uint8Array>): Promise<void> =>
    Effect.runPromise(Effect.forEach(payloads, (payload) => node.publish(payload), { discard: true }))
