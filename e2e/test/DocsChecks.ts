/** Checks of the docs' blocks that are not programs. Each gives the faults that it finds, as sentences. */
import { spawnSync } from "node:child_process"
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { parseFragment } from "parse5"
import { parseAllDocuments } from "yaml"
import { root } from "./Docs.js"

const complaintOf = (program: string, args: Array<string>, input = "") => {
  const { status, stdout, stderr, error } = spawnSync(program, args, { input, encoding: "utf8", timeout: 60_000 })
  return status === 0 ? [] : [`${program} refuses it: ${error?.message ?? (stderr + stdout).trim()}`]
}

/** The words of each simple command, without the variables and the programs that only start it. */
const commandsIn = (script: string) => {
  const commands: Array<Array<string>> = [[]]
  const tokens = /#.*|[\n;|&()]|(?:"(?:\\.|[^"\\])*"|'[^']*'|[^\s;|&()"'])+/g
  for (const [token] of script.replaceAll("\\\n", " ").matchAll(tokens)) {
    const words = commands[commands.length - 1]
    if (/^[#\n;|&()]/.test(token)) commands.push([])
    else if (words.length > 0 || !/^(\w+=|-|(npx|env|exec|sudo|time|nohup|do|then)$)/.test(token)) words.push(token)
  }
  return commands
}

const helps = new Map<string, string>()

const helpOf = (command: Array<string>) => {
  const args = [join(root, "packages/cli/bin.js"), ...command, "--help"]
  const help = helps.get(command.join(" ")) ?? spawnSync(process.execPath, args, { encoding: "utf8" }).stdout
  helps.set(command.join(" "), help)
  return help
}

const floodmeshFaults = (words: Array<string>) => {
  const command: Array<string> = []
  const lacks = (word: string) => `\`${["floodmesh", ...command].join(" ")} --help\` does not list ${word}. Correct it.`
  for (const word of words[0] === "--log-level" ? words.slice(2) : words) {
    const [, list] = helpOf(command).split(/^COMMANDS$/m)
    if (list === undefined || word.startsWith("-")) break
    if (![...list.matchAll(/^ +- (\S+)/gm)].some(([, name]) => name === word)) return [lacks(word)]
    command.push(word)
  }
  // The line that declares a flag is not indented, unlike the text that describes it.
  const flags = helpOf(command)
    .match(/^\S.*/gm)
    ?.join(" ")
    .match(/(?<![\w-])--?[a-z][\w-]*/g)
  const used = words.filter((word) => /^--?[a-z]/.test(word)).map((word) => word.split("=")[0])
  return used.filter((flag) => !flags?.includes(flag)).map(lacks)
}

const OF_PNPM = ["add", "approve-builds", "create", "dlx", "init", "install", "pack", "remove", "update"]
const { scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))

const pnpmFaults = ([word, ...rest]: Array<string>): Array<string> => {
  if (word === undefined || OF_PNPM.includes(word)) return []
  if (["--filter", "--dir", "-C"].includes(word)) return pnpmFaults(rest.slice(1))
  if (word.startsWith("-") || word === "run" || word === "exec") return pnpmFaults(rest)
  if (word === "floodmesh") return floodmeshFaults(rest)
  if (word in scripts || existsSync(join(root, "node_modules/.bin", word))) return []
  return [`package.json has no script ${word}. Correct it, or write \`npm run\` for a script of the reader's own app.`]
}

export const shellFaults = (code: string) => [
  ...complaintOf("bash", ["-n"], code),
  ...commandsIn(code).flatMap(([program = "", ...words]) => {
    if (/^(.*\/\.bin\/)?floodmesh$/.test(program)) return floodmeshFaults(words)
    return /^pnpm(@|$)/.test(program) ? pnpmFaults(words) : []
  })
]

export const jsonFaults = (code: string) => {
  try {
    JSON.parse(code)
    return []
  } catch (error) {
    return [`${error}. Write one whole JSON value, with no comment and no "...".`]
  }
}

export const yamlFaults = (code: string) =>
  [...parseAllDocuments(code)].flatMap(({ errors }) => errors.map(({ message }) => message))

export const htmlFaults = (code: string) => {
  const faults: Array<string> = []
  parseFragment(code, { onParseError: ({ code, startLine }) => faults.push(`Its line ${startLine} has ${code}.`) })
  return faults
}

const inFolder = (config: string, check: (folder: string, file: string) => Array<string>) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  try {
    writeFileSync(join(folder, "block.conf"), config)
    return check(folder, join(folder, "block.conf"))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** The block holds the directives of one `server`. */
export const nginxFaults = (program: string) => (code: string) => {
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`)
  const config = (folder: string) => `pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${scratch.join(" ")} server { listen unix:${folder}/socket; ${code} } }`
  return inFolder("", (folder, file) => {
    writeFileSync(file, config(folder))
    return complaintOf(program, ["-t", "-p", folder, "-c", file])
  })
}

export const natsFaults = (program: string) => (code: string) =>
  inFolder(code, (_, file) => complaintOf(program, ["-t", "-c", file]))
