/** The page's files, bundled in memory. A request can name only these, so none reaches the disk. */
import type * as Http from "node:http"
import { extname } from "node:path"
import { fileURLToPath } from "node:url"
import * as Effect from "effect/Effect"
import { StartError } from "./StartError.js"

/** The contents of each file, by its path in a URL. */
export type Site = ReadonlyMap<string, string | Uint8Array>

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml"
}

export const bundle: Effect.Effect<Site, StartError> = Effect.tryPromise({
  try: async (): Promise<Site> => {
    // Loaded here, so that a bad PORT or HOST is reported without the wait.
    const [{ build }, { default: react }] = await Promise.all([import("vite"), import("@vitejs/plugin-react")])
    const result = await build({
      root: fileURLToPath(new URL("../../src/page", import.meta.url)),
      configFile: false,
      logLevel: "silent",
      plugins: [react()],
      build: { write: false, reportCompressedSize: false }
    })
    const files = [result].flat().flatMap((built) => ("output" in built ? built.output : []))
    return new Map(files.map((file) => [`/${file.fileName}`, file.type === "chunk" ? file.code : file.source]))
  },
  catch: (cause) => new StartError({ message: `Cannot bundle the page: ${String(cause)}` })
})

export const respond = (site: Site, request: Http.IncomingMessage, response: Http.ServerResponse): void => {
  const [asked = "/"] = request.url?.split("?") ?? []
  const path = asked === "/" ? "/index.html" : asked
  const body = site.get(path)
  if (request.method !== "GET" && request.method !== "HEAD") {
    response.writeHead(405, { allow: "GET, HEAD" }).end()
  } else if (body === undefined) {
    response.writeHead(404, { "content-type": "text/plain; charset=utf-8" }).end("Not found.\n")
  } else {
    response.writeHead(200, {
      "content-type": TYPES[extname(path)] ?? "application/octet-stream",
      "content-length": Buffer.byteLength(body),
      "cache-control": "no-cache",
      "content-security-policy": "default-src 'self'; img-src 'self' data:",
      "x-content-type-options": "nosniff"
    })
    response.end(body)
  }
}
