// Writes a report of each entry point's types to packages/*/api, and the reference to docs/api. It fails where a name
// has no JSDoc, and with --check where a report or a page is out of date.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor"
import { packages, root } from "./packages.mjs"
import { readDeclarations } from "./reference/declarations.mjs"
import { referencePages } from "./reference/pages.mjs"

const check = process.argv.includes("--check")
const silent = { default: { logLevel: "none" } }
const documented = []

for (const { folder, path, manifest } of packages.filter(({ manifest }) => manifest.exports)) {
  // A report lists what is kept working for good, and `./internal` is left out of that promise.
  const entries = Object.entries(manifest.exports).filter(([subpath, { types }]) => types && subpath !== "./internal")
  const files = entries.map(([, { types }]) => join(path, types))
  mkdirSync(join(path, "api"), { recursive: true })
  const read = []
  documented.push({ folder, manifest, entries: read })
  let compilerState
  for (const [i, [subpath]] of entries.entries()) {
    const report = subpath.slice(2).replaceAll("/", "-") || "index"
    const modelPath = join(path, `node_modules/.cache/api/${report}.api.json`)
    const config = ExtractorConfig.prepare({
      packageJsonFullPath: join(path, "package.json"),
      configObject: {
        projectFolder: path,
        mainEntryPointFilePath: files[i],
        newlineKind: "lf",
        compiler: {
          overrideTsconfig: { files, compilerOptions: { target: "ES2022", module: "NodeNext", skipLibCheck: true } }
        },
        apiReport: {
          enabled: true,
          includeForgottenExports: true,
          reportFileName: report,
          reportFolder: join(path, "api"),
          reportTempFolder: join(path, "node_modules/.cache/api")
        },
        docModel: { enabled: true, includeForgottenExports: true, apiJsonFilePath: modelPath },
        messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent }
      }
    })
    compilerState ??= CompilerState.create(config)
    if (!Extractor.invoke(config, { compilerState, localBuild: !check }).succeeded) {
      console.error(`The report of ${join(manifest.name, subpath)} does not hold. Run \`pnpm api\` and read the diff.`)
      process.exitCode = 1
    }
    // The compiler makes up a constant `…_base` for a class that extends a call, and that cannot have a comment.
    const bare = /\(undocumented\)\n\s*(?!\s|const \w+_base:)(.*)/g
    for (const [, name] of readFileSync(config.reportFilePath, "utf8").matchAll(bare)) {
      console.error(`In ${join(manifest.name, subpath)}, this has no JSDoc: ${name}`)
      process.exitCode = 1
    }
    const declarations = readDeclarations(modelPath, path)
    // The report does not look inside a `const` object.
    for (const { name, members } of declarations.filter(({ code }) => code.startsWith("const "))) {
      for (const { code } of members.filter(({ summary }) => summary === "")) {
        console.error(`In ${join(manifest.name, subpath)}, this member of ${name} has no JSDoc: ${code}`)
        process.exitCode = 1
      }
    }
    read.push({ name: manifest.name + subpath.slice(1), declarations })
  }
}

const reference = join(root, "docs/api")
const pages = referencePages(documented.filter(({ entries }) => entries.length > 0))
mkdirSync(reference, { recursive: true })
for (const name of new Set([...pages.keys(), ...readdirSync(reference)])) {
  const file = join(reference, name)
  if (existsSync(file) && readFileSync(file, "utf8") === pages.get(name)) continue
  if (check) {
    console.error(`docs/api/${name} is out of date. Run \`pnpm api\` and commit the result.`)
    process.exitCode = 1
  } else if (pages.has(name)) writeFileSync(file, pages.get(name))
  else rmSync(file)
}
