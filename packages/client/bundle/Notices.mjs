// The licences of the packages that a bundle has taken code from.
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"

/** The folders of the installed packages that these files belong to. */
export const packageFolders = (files) => [
  ...new Set(files.flatMap((file) => /^.*node_modules.(@[^/\\]+.)?[^/\\]+/.exec(file)?.[0] ?? []))
]

export const noticesOf = (files) =>
  packageFolders(files)
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"))
      const file = readdirSync(folder).find((file) => /^(un)?licen[cs]e/i.test(file))
      return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8") : `Licence: ${license}\n`}`
    })
    .join("\n\n")
