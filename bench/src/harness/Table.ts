import type { Figures, Target } from "./Part.js"
import { quantile } from "./Statistics.js"

/** Each contender's figures, one entry per round. */
export type Results = ReadonlyMap<string, ReadonlyArray<Figures>>

const number = (value: number, digits = 3): string =>
  value.toLocaleString("en-US", { maximumSignificantDigits: digits })

const table = (rows: ReadonlyArray<ReadonlyArray<string>>): string => {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0))
  const line = (row: ReadonlyArray<string>): string => row.map((cell, i) => cell.padEnd(width(i))).join("   ")
  return rows.map((row) => line(row).trimEnd()).join("\n")
}

export const valuesOf = (results: Results, contender: string, figure: string): Array<number> =>
  (results.get(contender) ?? []).flatMap((figures) => figures[figure] ?? [])

const cell = (values: ReadonlyArray<number>): string => {
  if (values.length === 0) return "-"
  const [least, median, most] = [0, 0.5, 1].map((q) => number(quantile(values, q)))
  return least === most ? `${median}` : `${median} (${least}-${most})`
}

/** A row per contender, with the median and the range of each figure. */
export const figureTable = (results: Results): string => {
  const names = [...new Set([...results.values()].flat().flatMap(Object.keys))]
  const row = (contender: string): Array<string> => names.map((name) => cell(valuesOf(results, contender, name)))
  return table([["", ...names], ...[...results.keys()].map((contender) => [contender, ...row(contender)])])
}

/** A row per figure, for a contender that ran once and has figures of its own. */
export const figureList = ([contender, [figures = {}]]: readonly [string, ReadonlyArray<Figures>]): string =>
  table([["", contender], ...Object.entries(figures).map(([name, value]) => [name, number(value)])])

const verdict = ({ value, atLeast, atMost }: Target): Array<string> => {
  if (atLeast !== undefined) return [`at least ${number(atLeast)}`, value >= atLeast ? "met" : "MISSED"]
  if (atMost !== undefined) return [`at most ${number(atMost)}`, value <= atMost ? "met" : "MISSED"]
  return []
}

/** Leaves out the targets whose contenders did not run. */
export const targetTable = (targets: ReadonlyArray<Target>): string =>
  table(targets.filter(({ value }) => !Number.isNaN(value)).map((it) => [it.name, number(it.value, 4), ...verdict(it)]))
