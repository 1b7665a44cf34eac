// Installs the root package as a stranger would: with npm from a git URL, outside the checkout, with no pnpm in reach.
// Then it uses the command and the plain client. The URL gives the last commit, and not the working tree.
import assert from "node:assert/strict"
import { execFile, spawn } from "node:child_process"
import { createHmac } from "node:crypto"
import { once } from "node:events"
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync
} from "node:fs"
import { tmpdir } from "node:os"
import { delimiter, join } from "node:path"
import { pathToFileURL } from "node:url"
import { promisify } from "node:util"
import { build } from "vite"
import { packages, root } from "./packages.mjs"

const temp = mkdtempSync(join(tmpdir(), "floodmesh-"))
const [app, bin, prefix] = ["app", "bin", "prefix"].map((name) => join(temp, name))
const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"]
const find = (name) => folders.map((folder) => join(folder, name)).find(existsSync) ?? assert.fail(`${name} is missing`)

// `pnpm run` passes this workspace's settings on in the environment, and a stranger has none of them.
const isOurs = (name) =>
  /^(NODE_PATH|FLOODMESH_.*|npm_config_.*(catalog|built|verify_deps|peer|frozen|agent).*)$/i.test(name)
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)))

const run = async (command, args, { input, ...variables } = {}) => {
  const running = promisify(execFile)(command, args, { cwd: app, env: { ...env, ...variables }, timeout: 600_000 })
  running.child.stdin.end(input)
  return (await running.catch((error) => assert.fail(`${error.message}\n${error.stdout}`))).stdout
}

const children = []
/** Starts a program that keeps running. `says` waits for a pattern in its output, and gives the match. */
const start = (command, args, variables = {}) => {
  const child = spawn(command, args, { cwd: app, env: { ...env, ...variables }, timeout: 120_000 })
  const closed = once(child, "close")
  children.push({ child, closed })
  let output = ""
  const says = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output) && resolve(pattern.exec(output)[0])
      child.on("output", look)
      closed.then(() => reject(new Error(`${command} ${args[0]} ended before it said ${pattern}:\n${output}`)))
      look()
    })
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (data) => {
      output += data
      child.emit("output")
    })
  }
  return { says }
}

const floodmesh = join(app, "node_modules/.bin/floodmesh")
const relay = (args = [], variables = {}) =>
  start(floodmesh, ["relay", "--port", "0", ...args], variables).says(/ws:\/\/127\.0\.0\.1:\d+(?=\s)/)

const install = async () => {
  for (const folder of [app, bin, join(prefix, "lib")]) mkdirSync(folder, { recursive: true })
  // The last three are for git's own shell scripts.
  const programs = ["node", "npm", "npx", "git", "sh", "sed", "basename", "uname"]
  for (const name of programs) symlinkSync(find(name), join(bin, name))
  // npx would also find a pnpm that is installed globally. An empty prefix hides that, and npm keeps its settings.
  const globalconfig = (await run("npm", ["config", "get", "globalconfig"])).trim()
  Object.assign(env, { PATH: bin, npm_config_prefix: prefix, npm_config_globalconfig: globalconfig })
  const commit = (await run("git", ["-C", root, "rev-parse", "HEAD"])).trim()
  await run("npm", ["install", "--no-audit", "--prefer-offline", `git+${pathToFileURL(root)}#${commit}`])
  assert(!readdirSync(join(app, "node_modules")).includes("effect"), "the package brought Effect into the app")
  const { version } = packages.find(({ folder }) => folder === "cli").manifest
  assert.equal((await run("npx", ["--no", "--", "floodmesh", "--version"])).trim(), version)
}

/** `pub` reaches `sub` through two relays that NATS joins, and that let in only those with a JWT. */
const useCommand = async () => {
  const nats = start(find("nats-server"), ["--addr", "127.0.0.1", "--port", "-1"])
  const address = await nats.says(/(?<=client connections on )127\.0\.0\.1:\d+(?=\s)/)
  const key = "a key of at least thirty-two bytes, for this check"
  const secrets = { FLOODMESH_JWT_SECRET: key, FLOODMESH_RELAY_TOKEN: key }
  const [a, b] = await Promise.all([1, 2].map(() => relay(["--nats", `nats://${address}`], secrets)))
  const claims = { sub: "ada", rooms: ["lobby"], exp: Math.floor(Date.now() / 1000) + 600 }
  const signed = [{ alg: "HS256" }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".")
  const login = { FLOODMESH_LOGIN: `${signed}.${createHmac("sha256", key).update(signed).digest("base64url")}` }
  const reader = start(floodmesh, ["sub", `${b}/lobby`], login)
  await reader.says(/^connected$/m)
  await assert.rejects(run(floodmesh, ["pub", `${a}/lobby`], { input: "no login\n" }), /login/)
  await run(floodmesh, ["pub", `${a}/lobby`], { input: "hello\n", ...login })
  await reader.says(/^hello$/m)
}

/** SQLite's thread and native module work from the bundle. */
const useDatabase = async () => {
  const room = `${await relay(["--database", "chat.db"])}/lobby`
  await run(floodmesh, ["pub", room, "--journal", "chat"], { input: "kept\n" })
  assert.equal(await run(floodmesh, ["sub", room, "--journal", "chat", "--count", "1"]), "kept\n")
}

const TYPED = `
import { join, type Room } from "floodmesh/client"
import { webRtc } from "floodmesh/client/webrtc"
export const room: Room<{ name: string }> = join("ws://127.0.0.1:1", { state: { name: "Ada" }, transports: [webRtc()] })
import { testRelay } from "floodmesh/client/testing"
export const inTest: Room<{ name: string }> = testRelay().join("lobby", { state: { name: "Ada" } })
// @ts-expect-error The types are not \`any\`.
room.publish(7)`

/** The README's example reaches `sub`: in Node, and as a bundler makes it for a page. */
const useClient = async () => {
  const url = await relay()
  const source = /```js\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))[1]
  assert(source.includes("ws://127.0.0.1:4700/lobby"), "the README's example dials no relay")
  const example = `${source.replaceAll("ws://127.0.0.1:4700", url)}
import { webRtc } from "floodmesh/client/webrtc"
console.log(webRtc().name)`
  writeFileSync(join(app, "hello.mjs"), example)
  const lib = { entry: "hello.mjs", formats: ["es"], fileName: "page" }
  await build({ root: app, configFile: false, logLevel: "error", build: { lib, target: "es2022", minify: false } })
  const page = readdirSync(join(app, "dist")).map((file) => readFileSync(join(app, "dist", file), "utf8"))
  assert.doesNotMatch(page.join("\n"), /sodium-native|from "ws"/, "a page got the client that is meant for Node")

  const reader = start(floodmesh, ["sub", `${url}/lobby`])
  await reader.says(/^connected$/m)
  assert.match(await run("node", ["hello.mjs"]), /says hello\nwebrtc\n$/)
  assert.match(await run("node", ["--experimental-websocket", "dist/page.mjs"]), /says hello\nwebrtc\n$/)
  await reader.says(/^hello\nhello$/m)

  writeFileSync(join(app, "typed.mts"), TYPED)
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--target", "es2022", "typed.mts"]
  await run("node", [...tsc, "--module", "nodenext"])
}

/** Each entry of the plain client must be an entry of the root package too. */
const compareEntries = () => {
  const { exports } = packages.find(({ folder }) => folder === "client").manifest
  const moved = JSON.stringify(exports).replaceAll('"./dist/', '"./dist/client/')
  const expected = Object.entries(JSON.parse(moved)).map(([entry, files]) => [`./client${entry.slice(1)}`, files])
  assert.deepEqual(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports, Object.fromEntries(expected))
}

try {
  compareEntries()
  await install()
  await useCommand()
  await useDatabase()
  await useClient()
  console.log("npm installs floodmesh from git with no pnpm, and its command and its client carry messages.")
} finally {
  for (const { child } of children) child.kill()
  await Promise.all(children.map(({ closed }) => closed))
  rmSync(temp, { recursive: true, force: true })
}
