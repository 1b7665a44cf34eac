import { describe, it } from "@effect/vitest"
import { databaseConformance, MemoryDatabase } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { SqliteDatabase } from "../src/index.js"
import { freshFile } from "./Files.js"

describe("in memory", () => {
  const pair = Effect.map(MemoryDatabase.make, (database) => [database, database] as const)
  for (const { name, run } of databaseConformance(pair)) it.effect(name, () => run)
})

describe("SQLite", () => {
  // Both open the new file at the same moment.
  const pair = Effect.suspend(() => {
    const open = SqliteDatabase.make({ file: freshFile() })
    return Effect.all([open, open], { concurrency: 2 })
  })
  for (const { name, run } of databaseConformance(pair)) it.effect(name, () => run)
})
