/** What `pub --journal` and `sub --journal` share. */
import * as Options from "@effect/cli/Options"
import {
  Broadcast,
  type BroadcastService,
  type Journal,
  type JournalError,
  Journals,
  JournalsLive
} from "@floodmesh/core"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { checked } from "./Arguments.js"
import { type Failure, misuse } from "./Failure.js"
import { isSwarm, type Target } from "./Target.js"

export const journal = (description: string): Options.Options<string | undefined> =>
  checked("journal", "text of 1 to 255 bytes", (text) => text !== "" && Buffer.byteLength(text) <= 255).pipe(
    Options.withPseudoName("NAME"),
    Options.withDescription(description),
    Options.optional,
    Options.map(Option.getOrUndefined)
  )

/** The first of these flags that was given. */
export const firstGiven = (flags: Readonly<Record<string, unknown>>): string | undefined =>
  Object.keys(flags).find((name) => flags[name] !== undefined)

/** Refuses the swarm, and each of `flags` that was given, since they mean nothing for a journal. */
export const checkForJournal = (
  { urls }: Target,
  flags: Readonly<Record<string, unknown>>
): Effect.Effect<void, Failure> => {
  const stray = firstGiven(flags)
  if (stray !== undefined) return misuse(`--${stray} and --journal exclude each other.`)
  return urls.some(isSwarm)
    ? misuse("--journal and swarm:ROOM exclude each other: only relays keep journals.")
    : Effect.void
}

/** Opens a journal of bytes until the scope closes. It loads no entries by itself. */
export const openJournal = (
  node: BroadcastService,
  name: string
): Effect.Effect<Journal<Uint8Array>, JournalError, Scope.Scope> =>
  Layer.build(Layer.provide(JournalsLive, Layer.succeed(Broadcast, node))).pipe(
    Effect.flatMap((context) => Context.get(context, Journals).openBytes(name, { latest: 0 }))
  )
