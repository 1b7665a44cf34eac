import { execFile } from "node:child_process"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "@effect/vitest"
import { validate } from "@readme/openapi-parser"
import { Effect, Redacted } from "effect"
import { describeApi } from "../src/server/ApiDescription.js"
import { WebSocketRelay } from "../src/server/index.js"

const file = join(import.meta.dirname, "../../../docs/openapi.json")
const description = () => JSON.parse(JSON.stringify(describeApi()))

it("docs/openapi.json is current; to rewrite it, run this test with UPDATE_OPENAPI=1 and then pnpm format", () => {
  if (process.env.UPDATE_OPENAPI) writeFileSync(file, JSON.stringify(description(), null, 2))
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(description())
})

it("the description is valid OpenAPI", async () => {
  expect(await validate(description())).toMatchObject({ valid: true, warnings: [] })
  expect(await validate({ ...description(), info: {} })).toMatchObject({ valid: false })
})

it("the description rules out the limit and the keys that a relay refuses", () => {
  const { get, post } = description().paths["/api/rooms/{room}/journals/{journal}"]
  const schemas = Object.fromEntries([...get.parameters, ...post.parameters].map(({ name, schema }) => [name, schema]))
  expect(schemas).toMatchObject({
    after: { minimum: 0 },
    limit: { minimum: 1 },
    "idempotency-key": { pattern: "^[ -~]{1,255}$", not: { enum: [".", ".."] } }
  })
})

it.scopedLive("a relay serves the description to anyone, and each route in it only to a caller with the token", () =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, path: "/mesh", adminToken: Redacted.make("token") })
    const plain = yield* WebSocketRelay.make({ port: 0 })
    const ask = (port: number, path: string, method = "GET") =>
      Effect.promise(async () => {
        const response = await fetch(`http://127.0.0.1:${port}${path}`, { method })
        return [response.status, await response.json()]
      })
    for (const base of ["", "/mesh"]) expect(yield* ask(port, `${base}/api/openapi.json`)).toEqual([200, description()])
    expect((yield* ask(plain.port, "/api/openapi.json"))[0]).toBe(404)
    const routes = Object.entries(description().paths).flatMap(([path, calls]) =>
      Object.keys(calls).map((method) => [path.replace(/[{}]/g, ""), method])
    )
    expect(routes).toHaveLength(9)
    for (const [path, method] of routes) {
      expect([(yield* ask(port, path, method))[0], (yield* ask(plain.port, path, method))[0]]).toEqual([401, 404])
    }
  })
)

it("a relay with no adminToken and no webhook never loads @effect/platform", async () => {
  const hook = `export const resolve = (name, context, next) => {
    if (name.startsWith("@effect/platform")) throw new Error("it was loaded")
    return next(name, context)
  }`
  const program = `
    (await import("node:module")).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)})
    const [Effect, Redacted] = await Promise.all([import("effect/Effect"), import("effect/Redacted")])
    const { WebSocketRelay } = await import("@floodmesh/transport-ws/server")
    for (const adminToken of [undefined, Redacted.make("token")]) {
      const started = Effect.runPromise(Effect.scoped(WebSocketRelay.make({ port: 0, adminToken })))
      console.log(await started.then(() => "started", (error) => error.message))
    }`
  const args = ["--input-type=module", "--eval", program]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })
  expect(stdout).toBe("started\nit was loaded\n")
})
