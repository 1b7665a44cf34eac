import { readdirSync } from "node:fs"
import "../scripts/no-public-dht.cjs"

const names = readdirSync(new URL("src", import.meta.url)).flatMap((file) => file.match(/^(.+)\.ts$/)?.[1] ?? [])
const pages = readdirSync(new URL("pages", import.meta.url))
const name = process.argv[2]

if (names.includes(name)) await import(`./dist/${name}.js`)
else if (pages.includes(name)) await (await import("./serve.mjs")).serve(name)
else {
  console.error(`Run "pnpm example NAME", where NAME is one of: ${[...names, ...pages].join(", ")}.`)
  process.exitCode = 1
}
