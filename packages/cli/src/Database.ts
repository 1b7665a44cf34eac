/** The relay's `--database` and `--keep`, and the command `database`. A location may hold a password, so none is quoted. */
import * as Args from "@effect/cli/Args"
import * as Command from "@effect/cli/Command"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import type { RelayOptions } from "@floodmesh/core"
import type { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import { checked } from "./Arguments.js"
import { Failure, misuse } from "./Failure.js"
import { JOURNAL_LIMITS, millisIn } from "./Limits.js"
import { loadOptional } from "./Optional.js"
import { stopSignal } from "./Signal.js"

const A_LOCATION = "the path of a SQLite file, or a postgres:// URL"

/** The parser would take the next flag for a value that is missing, and a file of that name would be created. */
const isLocation = (text: string): boolean => text.trim() !== "" && !text.startsWith("-")

/** Loaded only when it is used, so that no other command pays for the drivers at start-up. */
const load = loadOptional("A database", "@floodmesh/database", () => import("@floodmesh/database"))

interface Storage {
  readonly location: Redacted.Redacted<string> | undefined
  readonly keep: number | undefined
}

export const storage = {
  location: checked("database", A_LOCATION, isLocation).pipe(
    Options.withPseudoName("FILE|URL"),
    Options.withDescription("Keep journals and kicks in this SQLite file, or in Postgres at this postgres:// URL."),
    Options.map((text) => Redacted.make(text)),
    Options.optional,
    Options.map(Option.getOrUndefined)
  ),
  keep: checked("keep", "a time above 0, such as 12h or 30d", (text) => millisIn(text) > 0).pipe(
    Options.withPseudoName("TIME"),
    Options.withDescription("Delete entries of journals when they are this old, such as 12h or 30d. Default: never."),
    Options.map(millisIn),
    Options.optional,
    Options.map(Option.getOrUndefined)
  )
}

/** Opens the relay's database, if one is named, until the scope closes. */
export const openStorage = (
  { location, keep }: Storage,
  limits: RelayOptions
): Effect.Effect<Pick<RelayOptions, "database" | "keep">, Failure | DatabaseError, Scope.Scope> =>
  Effect.gen(function* () {
    if (location !== undefined) return { database: yield* (yield* load).openDatabase(location), keep }
    if (keep !== undefined) return yield* misuse("--keep needs --database.")
    const stray = Object.keys(JOURNAL_LIMITS).find((name) => name in limits)
    return stray === undefined ? {} : yield* misuse(`--limit ${stray} needs --database.`)
  })

const place = (name: string, description: string): Args.Args<Redacted.Redacted<string>> =>
  Args.text({ name }).pipe(
    Args.withDescription(`${description}: ${A_LOCATION}.`),
    Args.mapEffect((text) =>
      isLocation(text) ? Effect.succeed(Redacted.make(text)) : Effect.fail(HelpDoc.p(`${name} must be ${A_LOCATION}.`))
    )
  )

/** It does not promise that relays refuse the target, since the copy may not have written to it yet. */
const STOPPED = "The copy was stopped. Run it again before you start a relay on the target."

const copy = Command.make(
  "copy",
  { from: place("FROM", "The database to copy"), to: place("TO", "Where to put the copy") },
  ({ from, to }) =>
    Effect.raceFirst(
      Effect.flatMap(stopSignal, (status) => new Failure({ message: STOPPED, status })),
      Effect.flatMap(load, ({ copyDatabase }) => copyDatabase(from, to))
    )
).pipe(Command.withDescription("Copy a database to an empty one, even while relays write to it."))

export const database = Command.make("database", {}, () => misuse("Name a command: database copy; see --help.")).pipe(
  Command.withDescription("Look after the database in which relays keep journals."),
  Command.withSubcommands([copy])
)
