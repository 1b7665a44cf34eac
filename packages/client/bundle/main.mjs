// Bundles what `tsc` has built with core, the transports and Effect: once for browsers, and once for Node.
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { build } from "rolldown"

import { noticesOf } from "./Notices.mjs"
import { apart, curves, effect } from "./Plugins.mjs"

const dist = join(import.meta.dirname, "../dist")

const bundle = (platform, folder, entries) =>
  build({
    input: entries.map((entry) => join(dist, entry)),
    platform,
    external: ["ws"],
    plugins: [effect, platform === "browser" && curves, folder !== platform && apart(folder)],
    // For a page, the main entry also exports what the other chunks share, which saves a round trip.
    preserveEntrySignatures: platform === "browser" ? "allow-extension" : "strict",
    treeshake: { propertyReadSideEffects: false, unknownGlobalSideEffects: false },
    optimization: { inlineConst: { mode: "all", pass: 2 } },
    transform: { target: "es2022" },
    output: {
      dir: join(dist, folder),
      cleanDir: true,
      chunkFileNames: "[name].js",
      minify: platform === "browser",
      comments: false
    }
  })

// The test relay is bundled apart, because in one bundle what only it uses of a shared module would go to every page.
const bundles = ["browser", "node"].flatMap((platform) => [
  bundle(platform, platform, ["index.js", "webrtc.js"]),
  bundle(platform, `${platform}-testing`, ["testing.js"])
])
const chunks = (await Promise.all(bundles)).flatMap(({ output }) => output)
writeFileSync(join(dist, "NOTICES"), noticesOf(chunks.flatMap(({ moduleIds }) => moduleIds)))
