// Which dependencies the root package must have npm install, because its bundle cannot hold them.
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { packageFolders } from "../packages/client/bundle/Notices.mjs"

export const dependenciesOf = (manifest) => ({ ...manifest.dependencies, ...manifest.optionalDependencies })

/** A native package has its binary among its own files, or in one optional dependency for each platform. */
const isNative = ({ folder, manifest }) =>
  Object.keys(manifest.optionalDependencies ?? {}).length > 0 ||
  readdirSync(folder, { recursive: true }).some((file) => /(\.node|binding\.gyp)$/.test(file))

/**
 * What is wrong with the dependencies in `rootManifest`, as sentences. `shipped` are the workspace packages whose code
 * the root package holds, `files` are the files that went into the command's bundle, and `code` is that bundle.
 */
export const dependencyFaults = (rootManifest, shipped, files, code) => {
  const installed = dependenciesOf(rootManifest)
  const bundled = packageFolders(files).map((folder) => ({
    folder,
    manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8"))
  }))
  const wanted = shipped.flatMap(({ manifest }) =>
    Object.entries(dependenciesOf(manifest)).map(([name, range]) => ({ name, range, by: manifest.name }))
  )
  const add = (name, range, why) => `Add "${name}": "${range}" to the dependencies in the root package.json: ${why}.`

  const native = bundled.filter(isNative).map(({ manifest: { name, version } }) => {
    const range = wanted.find((one) => one.name === name)?.range ?? `^${version}`
    return add(name, range, "it has native code, which cannot be bundled")
  })
  const unlisted = wanted.flatMap(({ name, range, by }) => {
    if (installed[name] === range || name.startsWith("@floodmesh/")) return []
    if (name in installed) return `The root package.json has ${name} at ${installed[name]}, and ${by} at ${range}.`
    // The bundler does not see what is loaded through `createRequire`, but the name is then left in the code.
    const isNamed = code.includes(`"${name}"`) || code.includes(`"${name}/`)
    const isBundled = bundled.some(({ manifest }) => manifest.name === name)
    return isNamed && !isBundled ? add(name, range, `${by} loads it, and it is not in the bundle`) : []
  })
  return [...native, ...unlisted]
}
