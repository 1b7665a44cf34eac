/** The relay's check of JWTs, in this process, so that the tests can move its clock. The JWKS URL is a real server. */
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { Effect, Logger, Redacted } from "effect"
import { exportJWK, generateKeyPair } from "jose"
import { expect, onTestFinished, test, vi } from "vitest"
import type { Expected } from "../src/Claims.js"
import { authorizeJwt } from "../src/Jwt.js"
import { Patience } from "../src/Patience.js"
import { inSeconds, SECRET, sign } from "./Logins.js"

const MINUTE = 60_000
const AGAIN = "try again"
const ADA = { user: "ada", expiresAt: expect.any(Number) }

/** Gives the function that moves the monotonic clock ahead. */
const clock = () => {
  const now = performance.now.bind(performance)
  let ahead = 0
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now() + ahead)
  onTestFinished(() => spy.mockRestore())
  return (millis: number) => {
    ahead += millis
  }
}

/** `ask` gives the access, `false`, or `AGAIN`. */
const relayOn = (key: Parameters<typeof authorizeJwt>[0] = Redacted.make(SECRET), expected: Expected = {}) => {
  const lines: Array<string> = []
  const logger = Logger.make(({ message }) => lines.push(String(message)))
  const authorize = Effect.runSync(
    Effect.provide(authorizeJwt(key, expected), Logger.replace(Logger.defaultLogger, logger))
  )
  const ask = async (login: Promise<string>, id = "a") =>
    authorize({ login: await login, room: "lobby", id, address: "", headers: {} } as never).pipe(
      Effect.orElseSucceed(() => AGAIN),
      Effect.runPromise
    )
  return { ask, lines }
}

const keyOf = async (kid?: string) => {
  const { publicKey, privateKey } = await generateKeyPair("ES256")
  return {
    jwk: { ...(await exportJWK(publicKey)), kid },
    sign: (claims = {}) => sign(claims, privateKey, { alg: "ES256", kid })
  }
}

/** A JWKS URL. `answer` is its keys, an HTTP status, or "hang". */
const issuerOf = async (answer: Array<object> | number | "hang") => {
  const server = createServer((_, response) => {
    issuer.fetches++
    if (typeof issuer.answer === "number") response.writeHead(issuer.answer).end()
    else if (issuer.answer !== "hang") response.end(JSON.stringify({ keys: issuer.answer }))
  }).listen(0, "127.0.0.1")
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, "listening")
  const issuer = { answer, fetches: 0, url: new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`) }
  return issuer
}

const AUTH0 = "https://app.example/rooms"
const NESTED = { rooms: "app_metadata.rooms", publish: "app_metadata.publish" }

test.each<[string, object, Expected, object?]>([
  ["null for what is not set", { publish: null, info: null, nbf: null, iat: null }, {}],
  ["one room as text", { rooms: "lobby" }, {}],
  ["one pattern as text", { rooms: "lob*" }, {}],
  ["a number as the user", { sub: 42 }, {}, { user: "42" }],
  ["a right as text", { publish: "false" }, {}, { publish: false }],
  ["the right to spectate", { spectate: true }, {}, { spectate: true }],
  ["that right as text, under another name", { a: "true" }, { names: { spectate: "a" } }, { spectate: true }],
  ["a spectate claim that means something else", { spectate: "matches" }, {}, { spectate: undefined }],
  ["several audiences", { aud: ["api", "mesh"] }, { audience: "mesh" }],
  ["Cognito's client_id", { client_id: "mesh" }, { audience: "mesh", names: { aud: "client_id" } }],
  ["Cognito's groups", { rooms: undefined, "cognito:groups": ["lobby"] }, { names: { rooms: "cognito:groups" } }],
  [
    "claims under app_metadata",
    { rooms: undefined, app_metadata: { rooms: ["lobby"], publish: ["chat"] } },
    { names: NESTED },
    { publish: ["chat"] }
  ],
  ["rooms under a URL", { rooms: undefined, [AUTH0]: ["lobby"] }, { names: { rooms: AUTH0 } }],
  [
    "an object under a URL",
    { "https://app.example/mesh": { id: "bob", profile: { a: 1 } } },
    { names: { sub: "https://app.example/mesh.id", info: "https://app.example/mesh.profile" } },
    { user: "bob", info: { a: 1 } }
  ],
  ["an nbf that is 25 s ahead", { nbf: inSeconds(25) }, {}]
])("a JWT with %s gets in", async (_, claims, expected, access) => {
  expect(await relayOn(undefined, expected).ask(sign(claims))).toEqual({ ...ADA, ...access })
})

test.each<[string, object, Expected]>([
  ["a list of rooms in one text", { rooms: "lobby,hall" }, {}],
  ["null as its rooms", { rooms: null }, {}],
  ["null as its expiry", { exp: null }, {}],
  ["text as its nbf", { nbf: "0" }, {}],
  ["client_id, where aud is asked for", { client_id: "mesh" }, { audience: "mesh" }],
  ["aud, where client_id is asked for", { aud: "mesh" }, { audience: "mesh", names: { aud: "client_id" } }],
  ["rooms only under their usual name", {}, { names: NESTED }],
  ["no such claim but an inherited property", {}, { names: { sub: "constructor.name" } }]
])("a JWT with %s is refused for good", async (_, claims, expected) => {
  expect(await relayOn(undefined, expected).ask(sign(claims))).toBe(false)
})

test("a client whose JWTs are never valid yet tries for two minutes, which costs other clients nothing", async () => {
  const [skip, { ask }] = [clock(), relayOn()]
  const early = (id: string) => ask(sign({ nbf: inSeconds(60) }), id)
  for (const outcome of [AGAIN, AGAIN, AGAIN, false]) {
    expect(await early("a")).toBe(outcome)
    skip(41_000)
  }
  expect(await early("b")).toBe(AGAIN)
})

test("a client's time to try starts over once it has got in, or has stayed away", async () => {
  const [skip, { ask }] = [clock(), relayOn()]
  const early = () => ask(sign({ nbf: inSeconds(60) }))
  expect(await early()).toBe(AGAIN)
  skip(70_000)
  expect(await early()).toBe(AGAIN)
  expect(await ask(sign())).toEqual(ADA)
  skip(70_000)
  expect(await early()).toBe(AGAIN)
  skip(60 * MINUTE)
  expect(await early()).toBe(AGAIN)
})

test("only so many clients that are trying are remembered", () => {
  const [skip, patience] = [clock(), new Patience()]
  for (const _ of [0, 1]) {
    for (const client of ["pushed out", "kept"]) patience.allows(client)
    skip(61_000)
  }
  for (let i = 1; i < 50_000; i++) patience.allows(`${i}`)
  expect([patience.allows("kept"), patience.allows("pushed out")]).toEqual([false, true])
})

test("a key that the issuer publishes late gets in, and one that it never publishes is refused in the end", async () => {
  const [old, next, never, unnamed] = await Promise.all([keyOf("1"), keyOf("2"), keyOf("3"), keyOf()])
  const issuer = await issuerOf([old.jwk])
  const [skip, { ask }] = [clock(), relayOn(issuer.url, { audience: "mesh" })]
  expect([await ask(never.sign({ aud: "another app" })), issuer.fetches]).toEqual([false, 0])
  const all = () => Promise.all([next, never, unnamed].map((key, i) => ask(key.sign({ aud: "mesh" }), `${i}`)))
  expect(await all()).toEqual([AGAIN, AGAIN, AGAIN])
  skip(MINUTE)
  issuer.answer = [old.jwk, next.jwk]
  expect(await all()).toEqual([ADA, AGAIN, AGAIN])
  skip(MINUTE)
  expect(await all()).toEqual([ADA, false, false])
})

test("the last good keys serve for 24 hours of an outage, in which nobody is refused for good", async () => {
  const [old, next] = await Promise.all([keyOf("1"), keyOf("2")])
  const issuer = await issuerOf([old.jwk])
  const [skip, { ask, lines }] = [clock(), relayOn(issuer.url)]
  const both = () => Promise.all([ask(old.sign(), "a"), ask(next.sign(), "b")])
  expect(await ask(old.sign())).toEqual(ADA)
  issuer.answer = 503
  for (const minutes of [6, 1, 1.2, 23 * 60]) {
    skip(minutes * MINUTE)
    expect(await both()).toEqual([ADA, AGAIN])
  }
  skip(60 * MINUTE)
  expect(await both()).toEqual([AGAIN, AGAIN])
  issuer.answer = [next.jwk]
  expect(await both()).toEqual([AGAIN, ADA])
  expect(lines).toEqual([expect.stringContaining("last good keys"), expect.stringContaining("fetched again")])
})

test("a withdrawn key stops working after 5 minutes, and a URL that hangs does not hold up a login", async () => {
  const [old, next] = await Promise.all([keyOf("1"), keyOf("2")])
  const issuer = await issuerOf([old.jwk])
  const [skip, { ask }] = [clock(), relayOn(issuer.url)]
  expect(await ask(old.sign())).toEqual(ADA)
  issuer.answer = [next.jwk]
  skip(5 * MINUTE)
  expect(await ask(old.sign())).toBe(AGAIN)
  issuer.answer = "hang"
  skip(5 * MINUTE)
  const since = performance.now()
  expect(await ask(next.sign())).toEqual(ADA)
  // The fetch itself gives up after 5 s.
  expect(performance.now() - since).toBeLessThan(4500)
})

test("a key that cannot be used is the issuer's fault, so its clients try again", async () => {
  const key = await keyOf("1")
  const issuer = await issuerOf([{ ...key.jwk, x: "AA" }])
  const { ask } = relayOn(issuer.url)
  expect(await ask(key.sign())).toBe(AGAIN)
  issuer.answer = [key.jwk]
  expect(await ask(key.sign())).toEqual(ADA)
})
