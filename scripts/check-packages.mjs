// Uses the packages as a stranger would: from tarballs and from a git URL, in an app outside the checkout.
// The git install takes the last commit, not the working tree. Name `tarballs` or `git` to check only that one.
import assert from "node:assert/strict"
import { execFile, spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join, posix } from "node:path"
import { createInterface } from "node:readline"
import { pathToFileURL } from "node:url"
import { promisify } from "node:util"
import ts from "typescript"
import { packages, root } from "./packages.mjs"

const temp = mkdtempSync(join(tmpdir(), "floodmesh-"))
const workspace = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))
// `pnpm run` passes this workspace's settings on in the environment, and a stranger's app has none of them.
const isOurs = (name) => /^(NODE_PATH|FLOODMESH_.*|npm_config_.*(catalog|built|verify_deps|peer|frozen).*)$/i.test(name)
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)))

const run = async (cwd, command, ...args) => {
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env, timeout: 600_000 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
  return stdout + stderr
}

const pack = async ({ folder, path, manifest }) => {
  for (const file of ["README.md", "LICENSE"]) assert(existsSync(join(path, file)), `${folder} has no ${file}`)
  // An install from git reads package.json as it is, with no workspace to resolve these against.
  for (const [name, range] of Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    assert.doesNotMatch(range, /^(catalog|workspace):/, `${folder} must give a plain range for ${name}`)
  }
  const tarball = join(temp, `${folder}.tgz`)
  await run(path, "pnpm", "pack", "--out", tarball)
  await run(root, "node_modules/.bin/publint", "--strict", tarball)
  if (manifest.exports) await run(root, "node_modules/.bin/attw", "--profile", "esm-only", tarball)
  return tarball
}

const install = async (app, specifiers, build) => {
  mkdirSync(app)
  const { packageManager } = workspace
  // pnpm builds a package from git only if the app allows that very URL.
  const pnpm = { onlyBuiltDependencies: packages.map(({ manifest }, i) => `${manifest.name}@${specifiers[i]}`) }
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module", packageManager, ...(build && { pnpm }) }))
  const effect = `effect@${JSON.parse(readFileSync(join(root, "node_modules/effect/package.json"), "utf8")).version}`
  const output = await run(app, "pnpm", "add", "--prefer-offline", "--strict-peer-dependencies", effect, ...specifiers)
  assert.doesNotMatch(output, /(unmet|missing|conflicting|issues with) peer/i)
}

// Hypercore's native modules load only when a folder is opened, and some versions of them crash Node 20.
const feeds = (url) => `
import { Broadcast, generateSecret } from "@floodmesh/core"
import { Feeds } from "@floodmesh/feeds"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect } from "effect"

const index = await Feeds.make({ folder: "feeds" }).pipe(
  Effect.flatMap((feeds) => feeds.create("log")),
  Effect.flatMap((feed) => feed.append(new Uint8Array(1))),
  Effect.scoped,
  Effect.provide(Broadcast.layer({ secret: generateSecret() })),
  Effect.provide(WebSocketTransport.layer({ urls: ["${url}"] })),
  Effect.runPromise
)
console.log("appended " + index)`

const use = async (app) => {
  const entries = packages.flatMap(({ manifest }) =>
    Object.keys(manifest.exports ?? {}).map((subpath) => posix.join(manifest.name, subpath))
  )
  writeFileSync(join(app, "entries.js"), entries.map((entry) => `import "${entry}"`).join("\n"))
  await run(app, "node", "entries.js")

  const floodmesh = join(app, "node_modules/.bin/floodmesh")
  const options = { cwd: app, env, stdio: ["ignore", "pipe", "inherit"], timeout: 60_000 }
  const relay = spawn(floodmesh, ["relay", "--port", "0"], options)
  const exited = once(relay, "exit")
  try {
    const [line] = await Promise.race([once(createInterface(relay.stdout), "line"), exited])
    const url = /ws:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0]
    assert(url, `the relay did not start: ${line}`)
    const source = /```ts\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))[1]
    assert(source.includes("ws://127.0.0.1:4700"), "the README's first example dials no relay")
    const example = ts.transpile(source.replaceAll("ws://127.0.0.1:4700", url), { target: "ES2022", module: "ES2022" })
    writeFileSync(join(app, "example.js"), example)
    assert.match(await run(app, "node", "example.js"), /^[0-9a-f]{64} says hello$/m)
    writeFileSync(join(app, "feeds.js"), feeds(url))
    assert.match(await run(app, "node", "feeds.js"), /^appended 0$/m)
    assert.match(await run(app, floodmesh, "peers", `${url}/empty`, "--json"), /^\[\]$/m)
  } finally {
    relay.kill()
    await exited
  }
}

const sources = {
  tarballs: () => Promise.all(packages.map(pack)),
  git: async () => {
    const commit = (await run(root, "git", "rev-parse", "HEAD")).trim()
    return packages.map(({ folder }) => `git+${pathToFileURL(root)}#${commit}&path:/packages/${folder}`)
  }
}

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources)) {
    await install(join(temp, name), await sources[name](), name === "git")
    await use(join(temp, name))
    console.log(`From ${name}: ${packages.length} packages install, and the README's example and the command run.`)
  }
} finally {
  rmSync(temp, { recursive: true, force: true })
}
