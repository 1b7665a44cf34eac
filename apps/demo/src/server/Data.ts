/** What the demo keeps from one run to the next, in the folder that DEMO_DATA names. */
import { createHmac, randomBytes } from "node:crypto"
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { join, resolve } from "node:path"
import { fileURLToPath } from "node:url"
import type { RelayOptions } from "@floodmesh/core"
import { SqliteDatabase } from "@floodmesh/database"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { KEEP } from "../Room.js"
import { StartError } from "./StartError.js"

const DEFAULT_FOLDER = fileURLToPath(new URL("../../data", import.meta.url))

/** Anyone who can open the page can write, so these bound the file however long the demo runs. */
const LIMITS = { keep: KEEP, maxRoomJournalBytes: 16 * 2 ** 20, maxTotalJournalBytes: 256 * 2 ** 20 } as const

export interface Data {
  /** The path of the SQLite file. */
  readonly file: string
  /** The database and its limits, which all relays share. */
  readonly relayOptions: RelayOptions
  /** A bot's private key. It outlasts a restart, and so do the bot's private conversations. */
  readonly privateKeyOf: (bot: string) => string
}

const botSeedIn = (folder: string): Buffer => {
  const file = join(folder, "bots.key")
  mkdirSync(folder, { recursive: true })
  if (!existsSync(file)) writeFileSync(file, randomBytes(32), { mode: 0o600 })
  return readFileSync(file)
}

/** Opens the folder's files, and makes those that are missing. */
export const openData = ({ DEMO_DATA }: NodeJS.ProcessEnv): Effect.Effect<Data, StartError, Scope.Scope> => {
  const folder = resolve(DEMO_DATA || DEFAULT_FOLDER)
  const file = join(folder, "demo.db")
  const explain = (cause: unknown): StartError => {
    const reason = (cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, "")
    return new StartError({
      message: `Cannot keep conversations in ${folder}: ${reason}. Set DEMO_DATA to another folder.`
    })
  }
  return Effect.gen(function* () {
    const seed = yield* Effect.try({ try: () => botSeedIn(folder), catch: explain })
    const database = yield* Effect.mapError(SqliteDatabase.make({ file }), explain)
    return {
      file,
      relayOptions: { database, ...LIMITS },
      privateKeyOf: (bot) => createHmac("sha256", seed).update(bot).digest("hex")
    }
  })
}
