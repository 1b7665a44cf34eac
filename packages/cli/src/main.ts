import { createRequire } from "node:module"
import { stripVTControlCharacters } from "node:util"
import * as Command from "@effect/cli/Command"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as ValidationError from "@effect/cli/ValidationError"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as NodePath from "@effect/platform-node/NodePath"
import * as NodeTerminal from "@effect/platform-node/NodeTerminal"
import * as Cause from "effect/Cause"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Logger from "effect/Logger"
import { database } from "./Database.js"
import { Failure, USAGE_STATUS } from "./Failure.js"
import { defaultLogs } from "./Logs.js"
import { tell } from "./Output.js"
import { peers } from "./Peers.js"
import { pub } from "./Pub.js"
import { relay } from "./Relay.js"
import { sub } from "./Sub.js"
import { blame, invocation } from "./Words.js"

const { version } = createRequire(import.meta.url)("../package.json")

const floodmesh = Command.make(
  "floodmesh",
  {},
  () =>
    new Failure({ message: "Name a command: relay, pub, sub, peers or database; see --help.", status: USAGE_STATUS })
).pipe(Command.withSubcommands([relay, pub, sub, peers, database]))

/** `@effect/cli` colours its help even in a pipe, and prints its errors over several lines, which `report` does in one. */
const plainConsole = (console: Console.Console): Console.Console => ({
  ...console,
  log: (text) => console.log(process.stdout.isTTY ? text : stripVTControlCharacters(String(text))),
  error: () => Effect.void
})

const report = (error: ValidationError.ValidationError | { readonly message: string }): Effect.Effect<number> => {
  if (ValidationError.isValidationError(error)) {
    const text = stripVTControlCharacters(HelpDoc.toAnsiText(error.error)).replace(/\s+/g, " ").trim()
    // The parser quotes a stray argument, which may be a URL with a password or a token in it.
    const sentence = blame(text)
      .replace(/\/\/.*@/g, "//")
      .replace(/(password ?=).*/i, "$1...'")
      .replace(/(:\/\/[^\s?]*)\?[^\s']*/g, "$1")
    return Effect.as(
      tell(sentence.endsWith(".") ? sentence : `${sentence.replace(/\?$/, "")}; see --help.`),
      USAGE_STATUS
    )
  }
  const status = (error instanceof Failure && error.status) || 1
  return Effect.as(error.message === "" ? Effect.void : tell(blame(error.message)), status)
}

const environment = Layer.mergeAll(NodeFileSystem.layer, NodePath.layer, NodeTerminal.layer, defaultLogs)

// Each write gets its error in its callback; without a listener the stream would throw it as well.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {})

const run = Effect.gen(function* () {
  const { words, level } = yield* invocation
  const command = Command.run(floodmesh, { name: "floodmesh", version })(words).pipe(Logger.withMinimumLogLevel(level))
  yield* Console.consoleWith((console) => Console.withConsole(command, plainConsole(console)))
})

const status = await run.pipe(
  Effect.provide(environment),
  Effect.matchEffect({ onSuccess: () => Effect.succeed(0), onFailure: report }),
  Effect.catchAllCause((cause) => Effect.as(Console.error(Cause.pretty(cause)), 1)),
  Effect.runPromise
)

// An open stdin, or a stdout that nobody reads, would keep the process alive.
process.exit(status)
