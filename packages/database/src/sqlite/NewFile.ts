/**
 * Creates a SQLite file that has its first rows from the moment that it exists. The file is written in a temporary
 * folder beside its path, and is then linked into place.
 */
import { existsSync, linkSync, lstatSync, readlinkSync, realpathSync, renameSync, rmSync, statSync } from "node:fs"
import { mkdtemp, rm } from "node:fs/promises"
import { dirname, join, resolve } from "node:path"
import { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import { attempt, type Engine } from "../Sql.js"
import { cannotOpen, checkPath, openSqlite } from "./Engine.js"

/** Linux follows no more symbolic links than this in one path. */
const MAX_LINKS = 40

/** Where a missing file is to be created. If `file` is a symbolic link, that is the path that the link points to. */
const destinationOf = (file: string): string => {
  let path = file
  for (let n = 0; n < MAX_LINKS && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink(); n++) {
    path = resolve(realpathSync.native(dirname(path)), readlinkSync(path))
  }
  return path
}

/**
 * Gives the closed file `draft` the name `path`, unless another process has created a file there. The calls are
 * synchronous, to leave as little time as possible between each check and the step that relies on it.
 */
const putInPlace = (draft: string, path: string): void => {
  if (statSync(`${draft}-wal`, { throwIfNoEntry: false })?.size) throw new Error("the disk may be full.")
  // A database that was deleted from this path may have left its log behind, which SQLite would apply to the new file.
  for (const leftover of [`${path}-wal`, `${path}-shm`, `${path}-journal`]) {
    if (existsSync(leftover) && !existsSync(path)) rmSync(leftover, { force: true })
  }
  try {
    linkSync(draft, path)
  } catch {
    // Some file systems, such as FAT, have no hard links. A rename is second best, since it would replace a file.
    if (lstatSync(path, { throwIfNoEntry: false }) === undefined) renameSync(draft, path)
  }
}

/** Creates `file` with what `fill` writes, so that only its owner can read it. A file that exists is left as it is. */
export const createSqlite = (
  file: string,
  fill: (engine: Engine) => Promise<unknown>
): Effect.Effect<void, DatabaseError> =>
  Effect.gen(function* () {
    const onDisk = <A>(work: () => Promise<A>): Effect.Effect<A, DatabaseError> =>
      attempt(() => work().catch((cause) => Promise.reject(cannotOpen(file, cause, "its folder"))))
    yield* attempt(async () => checkPath(file))
    if (existsSync(file)) return
    const path = yield* onDisk(async () => destinationOf(file))
    const folder = yield* Effect.acquireRelease(
      onDisk(() => mkdtemp(join(dirname(path), ".floodmesh-new-"))),
      (folder) => Effect.ignore(Effect.tryPromise(() => rm(folder, { recursive: true, force: true })))
    )
    const draft = join(folder, "new.db")
    // Closing the file moves its log into it. The open is not interrupted, or it could create files in a removed folder.
    yield* Effect.uninterruptible(openSqlite(draft, "write")).pipe(
      Effect.flatMap((engine) => attempt(() => fill(engine))),
      Effect.scoped,
      Effect.mapError(({ message, cause }) => new DatabaseError({ message: message.replace(draft, () => file), cause }))
    )
    yield* onDisk(async () => putInPlace(draft, path))
  }).pipe(Effect.scoped)
