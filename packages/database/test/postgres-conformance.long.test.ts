import { it } from "@effect/vitest"
import { databaseConformance } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { PostgresDatabase } from "../src/index.js"
import { describeWithPgBouncer, describeWithPostgres } from "./Postgres.js"

describeWithPostgres("Postgres", (postgres) => {
  const conforms = (route: (url: string) => string) => {
    // Both start on the empty database at the same moment.
    const pair = Effect.flatMap(
      Effect.promise(() => postgres().freshUrl()),
      (url) => {
        const open = PostgresDatabase.make({ url: route(url) })
        return Effect.all([open, open], { concurrency: 2 })
      }
    )
    for (const { name, run } of databaseConformance(pair)) it.effect(name, () => run)
  }
  conforms((url) => url)
  describeWithPgBouncer("through PgBouncer", postgres, conforms)
})
