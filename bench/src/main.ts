/** `pnpm bench`: floodmesh beside its peers. It fails if a message goes astray; a missed target is only reported. */
import * as Os from "node:os"
import { parseArgs } from "node:util"
import { audience } from "./audience/Part.js"
import { bundle } from "./bundle/Part.js"
import { cursors } from "./cursors/Part.js"
import { documents } from "./documents/Part.js"
import { choose, runChild } from "./harness/Child.js"
import type { Figures, Part } from "./harness/Part.js"
import { quantile } from "./harness/Statistics.js"
import { figureList, figureTable, targetTable, valuesOf } from "./harness/Table.js"
import { journal } from "./journal/Part.js"
import { mesh } from "./mesh/Part.js"
import { page } from "./page/Part.js"
import { presence } from "./presence/Part.js"
import { relay } from "./relay/Part.js"
import { rooms } from "./rooms/Part.js"
import { roster } from "./roster/Part.js"
import { scale } from "./scale/Part.js"

const PARTS: Readonly<Record<string, Part>> = {
  mesh,
  relay,
  audience,
  rooms,
  cursors,
  page,
  roster,
  scale,
  bundle,
  presence,
  journal,
  documents
}

const usage = (): never => {
  console.error("Usage: pnpm bench [PART...] [--rounds N] [--only CONTENDER]...\n")
  for (const [name, { contenders }] of Object.entries(PARTS)) console.error(`  ${name}: ${contenders.join(", ")}`)
  return process.exit(2)
}

const readArguments = (): { names: Array<string>; rounds: number | undefined; only: Array<string> } => {
  try {
    const { positionals, values } = parseArgs({
      allowPositionals: true,
      options: { rounds: { type: "string" }, only: { type: "string", multiple: true, default: [] } }
    })
    const names = positionals.length > 0 ? positionals : Object.keys(PARTS)
    return { names, rounds: values.rounds === undefined ? undefined : Number(values.rounds), only: values.only }
  } catch {
    return usage()
  }
}

const { names, rounds, only } = readArguments()
const known = names.flatMap((name) => choose(PARTS, name).contenders)
if (rounds !== undefined && !(Number.isInteger(rounds) && rounds >= 1 && rounds <= 100)) usage()
if (only.some((name) => !known.includes(name))) usage()

const runPart = async (name: string, part: Part): Promise<void> => {
  const contenders = part.contenders.filter((contender) =>
    only.length === 0 ? !part.onRequest?.includes(contender) : only.includes(contender)
  )
  if (contenders.length === 0) return
  const count = rounds ?? part.rounds
  console.log(`\n## ${name} (rounds: ${count})\n${part.title}\n`)
  const results = new Map(contenders.map((contender) => [contender, [] as Figures[]]))
  const measure = async (contender: string): Promise<void> => {
    try {
      results.get(contender)?.push(await runChild(name, contender))
    } catch (error) {
      console.error(`FAILED: ${contender}. ${error}`)
      process.exitCode = 1
    }
  }
  // Taking turns spreads a busy spell of the machine over all contenders.
  for (let round = 0; round < count; round++) {
    const due = contenders.filter((contender) => round === 0 || !part.once?.includes(contender))
    if (part.together) await Promise.all(due.map(measure))
    else for (const contender of due) await measure(contender)
  }
  const targets = part.targets((contender, figure) => quantile(valuesOf(results, contender, figure), 0.5))
  const repeated = new Map([...results].filter(([contender]) => !part.once?.includes(contender)))
  const tables = [...results].filter(([contender]) => !repeated.has(contender)).map(figureList)
  if (repeated.size > 0) tables.unshift(figureTable(repeated))
  console.log([...tables, targetTable(targets)].join("\n\n").trimEnd())
}

const load = Os.loadavg()[0]?.toFixed(1)
console.log(`Node ${process.versions.node}, ${Os.availableParallelism()} × ${Os.cpus()[0]?.model}, load ${load}`)
console.log(`Each figure is the median of the rounds, with the range in brackets.`)
const withSequels = new Set(names.flatMap((name) => [name, PARTS[name]?.sequel ?? name]))
for (const name of withSequels) await runPart(name, choose(PARTS, name))
console.log(`\nTook ${Math.round(process.uptime())} s.`)
