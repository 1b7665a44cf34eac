/** The command line as the parser needs it, with the relay's variables added as the flags that they stand for. */
import { warnOfUnknownOptions } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as LogLevel from "effect/LogLevel"
import { variable, variables } from "./Environment.js"
import { type Failure, misuse } from "./Failure.js"

const REPEATED = ["--peer", "--origin", "--nats", "--limit", "--jwt-claim"]
const SINGLE = [
  "--port",
  "--host",
  "--path",
  "--metrics-port",
  "--trust-proxy",
  "--jwks",
  "--jwt-issuer",
  "--jwt-audience",
  "--nats-creds",
  "--nats-ca",
  "--nats-prefix",
  "--nats-max-payload",
  "--database",
  "--keep",
  "--webhook",
  "--log-level",
  "--log-format"
]
const OF_RELAY = [...SINGLE, ...REPEATED]
const ALL_REPEATED = [...REPEATED, "--bootstrap"]
const OF_CLIENTS = ["--topic", "--timeout", "--count", "--history", "--encoding", "--journal", "--latest", "--after"]
const WITH_VALUE = [...SINGLE, ...ALL_REPEATED, ...OF_CLIENTS]
const LEVELS = LogLevel.allLevels.map(({ _tag }) => _tag.toLowerCase())

const variableOf = (flag: string): string => `FLOODMESH_${flag.slice(2).replaceAll("-", "_").toUpperCase()}`

const VARIABLES = [
  "FLOODMESH_SECRET",
  "FLOODMESH_LOGIN",
  "FLOODMESH_RELAY_TOKEN",
  "FLOODMESH_ADMIN_TOKEN",
  "FLOODMESH_JWT_SECRET",
  "FLOODMESH_WEBHOOK_SECRET",
  ...OF_RELAY.map(variableOf)
]

/** Warns of each `FLOODMESH_` variable that no command reads. */
export const warnOfUnknownVariables: Effect.Effect<void> = warnOfUnknownOptions("floodmesh", variables(), VARIABLES)

// The parser misreads `--name=value` for repeated options and for `--log-level`.
const typed = process.argv.flatMap((word) => {
  const [, flag = "", value = ""] = /^(--[\w-]+)=(.*)/s.exec(word) ?? []
  return SINGLE.includes(flag) || ALL_REPEATED.includes(flag) ? [flag, value] : word
})

const command = typed[2] === "--log-level" ? typed[4] : typed[2]

const inherited =
  command === "relay"
    ? OF_RELAY.filter((flag) => !typed.includes(flag) && variable(variableOf(flag)) !== undefined)
    : []

/** Names the variable where a sentence starts with a flag that came from it. */
export const blame = (sentence: string): string =>
  sentence.replace(/^--[\w-]+/, (flag) => (inherited.includes(flag) ? variableOf(flag) : flag))

interface Invocation {
  readonly words: ReadonlyArray<string>
  readonly level: LogLevel.LogLevel
}

/** `--log-level` is taken out, since the parser accepts it only before all other options. */
export const invocation: Effect.Effect<Invocation, Failure> = Effect.gen(function* () {
  // The parser calls an option that lacks its value unknown, or ignores it if it may be repeated.
  const last = typed.at(-1) ?? ""
  if (WITH_VALUE.includes(last)) return yield* misuse(`${last} needs a value.`)
  // The parser calls the second one unknown.
  const twice = WITH_VALUE.find(
    (flag) => !ALL_REPEATED.includes(flag) && typed.indexOf(flag) < typed.lastIndexOf(flag) - 1
  )
  if (twice !== undefined) return yield* misuse(`${twice} takes one value; give it once.`)
  // The parser drops an empty value, as from a variable that is not set. Scripts for version 0.1.0 may count on that.
  for (const flag of REPEATED.filter((flag) => typed.some((word, i) => word === flag && typed[i + 1] === ""))) {
    yield* Effect.logWarning(`An empty ${flag} is ignored.`)
  }
  const all = [...typed]
  for (const flag of inherited) {
    const text = variable(variableOf(flag)) ?? ""
    const values = (REPEATED.includes(flag) ? text.split(/[\s,]+/) : [text]).filter((value) => value !== "")
    if (values.length === 0) return yield* misuse(`${flag} is empty; give it a value or unset it.`)
    if (values.some((value) => /\s$/.test(value))) {
      return yield* misuse(`${flag} ends with white space, such as the CR of a Windows line end; remove it.`)
    }
    all.push(...values.flatMap((value) => [flag, value]))
  }
  const at = all.indexOf("--log-level")
  const name = at < 0 ? "info" : all.splice(at, 2)[1]
  const level = LogLevel.allLevels[LEVELS.indexOf(name ?? "")]
  if (level === undefined) return yield* misuse(`--log-level must be one of ${LEVELS.join(", ")}.`)
  return { words: all, level }
})
