/** Checks the docs' links, and the blocks that are not programs. `docs.long.test.ts` runs the programs. */
import { existsSync, readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import { blocks, pages, readPage, root } from "./Docs.js"
import { htmlFaults, jsonFaults, natsFaults, nginxFaults, shellFaults, yamlFaults } from "./DocsChecks.js"
import { describeNeeding, findProgram } from "./Needs.js"

const LANGUAGES = ["ts", "tsx", "js", "sh", "json", "yaml", "html", "nginx", "nats", "text"]

it("every block is of a kind that a test covers", () => {
  const tests = readdirSync(import.meta.dirname).filter((name) => /^(?!docs[.-]).*\.test\.ts$/.test(name))
  const hasTest = tests.some((name) => readFileSync(join(import.meta.dirname, name), "utf8").includes("tutorial.md"))
  const faults = blocks.flatMap(({ page, place, language, title }) => {
    if (title === undefined) {
      const advice = `Mark it as one of ${LANGUAGES.join(", ")}. Output and diagrams are text.`
      return LANGUAGES.includes(language) ? [] : `${place}: no test covers a block of kind "${language}". ${advice}`
    }
    if (page !== "docs/tutorial.md") return `${place}: only blocks of docs/tutorial.md may have a title. Remove it.`
    return hasTest ? [] : `${place}: no test in e2e/test reads tutorial.md, so nothing runs this block.`
  })
  expect(faults).toEqual([])
})

/** Checks every block of a language, and that the check notices each of the `wrong` samples. */
const itChecks = (language: string, faultsOf: (code: string) => Array<string>, wrong: Array<string>) =>
  it(`every ${language} block is valid`, () => {
    for (const code of wrong) expect(faultsOf(code), code).toHaveLength(1)
    const faults = blocks
      .filter((block) => block.language === language && block.title === undefined)
      .flatMap(({ place, code }) => faultsOf(code).map((fault) => `${place}: ${fault}`))
    expect(faults).toEqual([])
  })

itChecks("sh", shellFaults, [
  "echo 'open",
  "floodmesh serve",
  "floodmesh database move a b",
  "A=1 npx floodmesh relay \\\n  --prot=1",
  "echo hi | floodmesh pub --port 1",
  "npx pnpm@10 floodmesh sub --nats x",
  "pnpm test; pnpm run tset"
])
itChecks("json", jsonFaults, ["{ ... }"])
itChecks("yaml", yamlFaults, ["a: 1\na: 2"])
itChecks("html", htmlFaults, ['<p id="a" id="b">'])

for (const [language, name, debian, faultsWith, wrong] of [
  ["nginx", "nginx", "nginx-light", nginxFaults, "proxy_past x;"],
  ["nats", "nats-server", "nats-server", natsFaults, "max_paylod: 1"]
] as const) {
  const path = findProgram([name], ["/usr/sbin", "/usr/local/sbin"])
  const remedy = `Install it (on Debian: apt-get install ${debian}).`
  describeNeeding({ name, path, remedy }, `with ${name}`, (program) => itChecks(language, faultsWith(program), [wrong]))
}

it("every link leads to a file and a heading", () => {
  const faults = pages.flatMap(({ page, links }) =>
    links.flatMap((link) => {
      if (/^[a-z]+:/.test(link)) return URL.canParse(link) ? [] : `${page} links to ${link}, which is not a URL.`
      const [path, anchor] = link.split("#")
      const target = path ? join(dirname(page), path) : page
      if (!existsSync(join(root, target))) return `${page} links to ${link}, but there is no file ${target}.`
      if (!anchor) return []
      const { anchors } = pages.find(({ page }) => page === target) ?? readPage(target)
      return anchors.has(anchor) ? [] : `${page} links to ${link}, but ${target} has only: ${[...anchors].join(" ")}`
    })
  )
  expect(faults).toEqual([])
})

it("the README links to every page of docs/, and to the index of the reference", () => {
  const listed = pages[0].links.map((link) => link.split("#")[0])
  const missing = pages.map(({ page }) => page).filter((page) => /^docs\/([^/]+|api\/README\.md)$/.test(page))
  expect(missing.filter((page) => !listed.includes(page)).map((page) => `Link to ${page} in README.md.`)).toEqual([])
})

it("every file and folder that ARCHITECTURE.md names is there, and it names every folder of core", () => {
  const { text } = pages[1]
  const sockets = join(root, "packages/transport-ws/src")
  const core = join(root, "packages/core/src")
  for (const [, path] of text.matchAll(/`([a-z0-9]+(?:\/[\w.-]+)+)`/g)) {
    const places = [join(root, path), join(core, path), join(core, `${path}.ts`), join(sockets, path)]
    expect(places.some(existsSync), path).toBe(true)
  }
  for (const name of readdirSync(core).filter((name) => !name.endsWith(".ts"))) expect(text).toContain(`\`${name}\``)
})
