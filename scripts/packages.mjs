// Every package under packages/, so that a new one is checked without being listed anywhere.
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"

export const root = join(import.meta.dirname, "..")

export const packages = readdirSync(join(root, "packages")).map((folder) => {
  const path = join(root, "packages", folder)
  return { folder, path, manifest: JSON.parse(readFileSync(join(path, "package.json"), "utf8")) }
})
