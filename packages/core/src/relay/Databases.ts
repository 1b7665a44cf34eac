/** Warns when two linked relays use different databases, since their clients would then see different journals. */
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import type * as Scope from "effect/Scope"
import { printable } from "../base/Errors.js"
import type { Line, Talking } from "../node/Node.js"

const describe = (id: string | undefined): string =>
  id === undefined ? "no database" : `the database ${printable(id)}`

/**
 * Logs an error for each linked relay whose database differs from ours. `control` is our node in the room where relays
 * talk to each other, and `ours` is the id of this relay's database.
 */
export const compareDatabases = (control: Talking, ours: string | undefined): Effect.Effect<void, never, Scope.Scope> =>
  Effect.map(FiberSet.makeRuntime<never, void, never>(), (run) => {
    const compared = new WeakSet<Line>()
    const changed = (): void => {
      for (const line of control.lines.all()) {
        const { role, id, supports } = line.remote
        const theirs = supports.database?.id
        if (role === "bus" || theirs === ours || compared.has(line)) continue
        compared.add(line)
        const message =
          `This relay has ${describe(ours)}, and a relay that it is joined to has ${describe(theirs)}. ` +
          "Their clients do not see the same journals. Give all relays the same --database."
        run(Effect.annotateLogs(Effect.logError(message), { peer: id }))
      }
    }
    control.lines.serve({ received: () => {}, changed })
    changed()
  })
