// Writes a report of each entry point's types to packages/*/api. It fails where a name has no JSDoc,
// and with --check where a report is out of date.
import { mkdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor"
import { packages } from "./packages.mjs"

const check = process.argv.includes("--check")
const silent = { default: { logLevel: "none" } }

for (const { path, manifest } of packages.filter(({ manifest }) => manifest.exports)) {
  // A report lists what is kept working for good, and `./internal` is left out of that promise.
  const entries = Object.entries(manifest.exports).filter(([subpath, { types }]) => types && subpath !== "./internal")
  const files = entries.map(([, { types }]) => join(path, types))
  mkdirSync(join(path, "api"), { recursive: true })
  let compilerState
  for (const [i, [subpath]] of entries.entries()) {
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
          reportFileName: subpath.slice(2).replaceAll("/", "-") || "index",
          reportFolder: join(path, "api"),
          reportTempFolder: join(path, "node_modules/.cache/api")
        },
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
  }
}
