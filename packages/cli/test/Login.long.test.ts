import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { exportJWK, generateKeyPair, UnsecuredJWT } from "jose"
import { expect, onTestFinished, test, vi } from "vitest"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { relay, run, start, sub } from "./Cli.js"
import { as, call, GUARDED, inSeconds, sign } from "./Logins.js"

const REFUSED = "the login was refused"

test("no bad JWT has an effect, and no login shows in a log or an error", async () => {
  const server = await relay(["--jwt-issuer", "app", "--jwt-audience", "mesh", "--log-level", "all"], GUARDED)
  const url = `${server.url}/lobby`
  const claims = { iss: "app", aud: "mesh" }
  const good = await sign(claims)
  const reader = await sub([url, "--count", "1", "--log-level", "all"], { FLOODMESH_LOGIN: good })
  const unsigned = new UnsecuredJWT({ ...claims, sub: "ada", exp: inSeconds(600), rooms: ["*"] }).encode()
  // The last character of this signature has two bits to spare.
  const respelt = good.slice(0, -1) + String.fromCharCode(good.charCodeAt(good.length - 1) + 1)
  const wrong = [
    { rooms: ["lob", "lobby2*", "*y"] },
    { rooms: "lobby2" },
    { iss: "b" },
    { aud: "b" },
    { exp: undefined },
    { sub: undefined },
    { rooms: [], exp: 1 }
  ]
  const cases = [
    [await sign({ ...claims, exp: inSeconds(-1) }), "the login has expired"],
    [await sign({ ...claims, publish: "yes" }), "publish must be"],
    [await sign(claims, Buffer.alloc(32)), REFUSED],
    [await sign(claims, undefined, { alg: "HS512" }), REFUSED],
    ...[unsigned, respelt, "not-a-jwt-at-all"].map((login) => [login, REFUSED]),
    ...(await Promise.all(wrong.map(async (change) => [await sign({ ...claims, ...change }), REFUSED])))
  ]
  const outputs: Array<unknown> = []
  for (const [login, reason] of cases) {
    const result = await run(["pub", url, "--log-level", "all"], "bad\n", { FLOODMESH_LOGIN: login })
    expect(result, login).toMatchObject({ status: 1, stderr: expect.stringMatching(`Cannot join .*${reason}`) })
    outputs.push(result)
  }
  expect(await call(server, "GET", "peers")).toHaveLength(1)
  outputs.push(await run(["pub", url, "--log-level", "all"], "good\n", { FLOODMESH_LOGIN: good }))
  expect((await reader.exited).stdout).toBe("good\n")
  const text = JSON.stringify([outputs, await reader.exited, await server.stop()])
  expect(text).toContain("refused a JWT: signature verification failed")
  const parts = [good, ...cases.map(([login]) => login)].flatMap((login) => login.split(".")).filter(Boolean)
  for (const part of [...parts, ...Object.values(GUARDED)]) expect(text).not.toContain(part)
})

test("a JWT that is not valid yet is tried until it is within 30 s of that, and sub ends when it expires", async () => {
  const { url } = await relay([], GUARDED)
  const from = inSeconds(3)
  const reader = await sub([`${url}/lobby`], await as({ nbf: from + 30, exp: from + 8 }))
  expect(Date.now()).toBeGreaterThanOrEqual(from * 1000)
  expect(await reader.exited).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Put out of .*has expired.*\n$/)
  })
})

test("--jwks follows a rotation, outlasts an outage, and fetches at most once a second", async () => {
  const keyOf = async (alg: string, kid?: string) => {
    const { publicKey, privateKey } = await generateKeyPair(alg)
    return { jwk: { ...(await exportJWK(publicKey)), kid }, env: await as({}, privateKey, { alg, kid }) }
  }
  const [old, next, ...unnamed] = await Promise.all([
    keyOf("RS256", "1"),
    keyOf("EdDSA", "2"),
    keyOf("ES256"),
    keyOf("ES256")
  ])
  let keys: Array<typeof old> | undefined
  let fetches = 0
  const issuer = createServer((_, response) => {
    fetches++
    response.writeHead(keys ? 200 : 503).end(JSON.stringify({ keys: keys?.map(({ jwk }) => jwk) }))
  }).listen(0, "127.0.0.1")
  onTestFinished(() => issuer.close().closeAllConnections())
  await once(issuer, "listening")
  const server = await relay(["--jwks", `http://127.0.0.1:${(issuer.address() as AddressInfo).port}/keys`])
  const url = `${server.url}/lobby`
  const errorOf = async (env) => (await run(["peers", url], "", env)).stderr

  const reader = start(["sub", url], old.env)
  await reader.until(() => reader.stderr().includes("try again"))
  await server.until(() => server.stderr().includes("Cannot get the keys"))
  keys = [old]
  await reader.until(() => reader.stderr().includes("connected"))
  const before = fetches
  expect(await errorOf(old.env)).toBe("")
  expect(await errorOf(await as({}, Buffer.from(JSON.stringify(old.jwk)), { kid: "1" }))).toContain(REFUSED)
  expect(fetches).toBe(before)

  const early = start(["sub", url], next.env)
  await early.until(() => early.stderr().includes("try again"))
  keys = [next, ...unnamed]
  await early.until(() => early.stderr().includes("connected"))
  for (const { env } of keys) expect(await errorOf(env)).toBe("")
  const [since, count] = [performance.now(), fetches]
  for (const late of Array.from({ length: 10 }, () => start(["sub", url], old.env))) {
    await late.until(() => late.stderr().includes("try again"))
    expect(late.stderr()).not.toContain("connected")
  }
  expect(fetches - count).toBeLessThanOrEqual(1 + (performance.now() - since) / 1000)
})

const env = { ...GUARDED, FLOODMESH_RELAY_TOKEN: `fm1_${"t".repeat(43)}` }

/** Ada has a tab on `a` and on `b`, and Bob one on `b`. `c` has no client. */
const operate = async ([a, b, c]: Array<Awaited<ReturnType<typeof relay>>>, kicker: number) => {
  const [ada, bob] = await Promise.all([as(), as({ sub: "bob" })])
  const join = ({ url }, login) => sub([`${url}/lobby`, "--json"], login)
  const tabs = await Promise.all([join(a, ada), join(b, ada)])
  const other = await join(b, bob)
  const lists = (relay, users) =>
    vi.waitFor(
      async () => expect((await call(relay, "GET", "peers")).map(({ user }) => user).sort()).toEqual(users),
      30_000
    )
  for (const relay of [a, b]) {
    await lists(relay, ["ada", "ada", "bob"])
    const { id } = await call(relay, "POST", "messages?topic=a%20b", "news")
    for (const reader of [...tabs, other]) {
      await reader.until(() => reader.stdout().includes(id))
      const last = JSON.parse(reader.stdout().trimEnd().split("\n").at(-1) ?? "")
      expect(last).toMatchObject({ server: true, topic: "a b", text: "news" })
    }
  }
  const since = performance.now()
  await call([a, b, c][kicker], "DELETE", "users/ada")
  const kicked = { status: 1, stderr: expect.stringMatching(/kicked from the room\.\n$/) }
  expect(await Promise.all(tabs.map(({ exited }) => exited))).toMatchObject([kicked, kicked])
  expect(performance.now() - since).toBeLessThan(2000)
  for (const relay of [c, b, a]) {
    expect(await run(["pub", `${relay.url}/lobby`], "back\n", ada)).toMatchObject(kicked)
    await lists(relay, ["bob"])
  }
  expect((await run(["pub", `${c.url}/lobby`], "anew\n", await as({ jti: "2" }))).status).toBe(0)
  await other.until(() => other.stdout().includes("anew"))
  expect(other.stdout()).not.toContain("back")
}

const KICKERS = [
  ["a tab of the user", 0],
  ["no client", 2]
] as const

test.each(KICKERS)("the API holds on all peered relays, with a kick at one that has %s", async (_, kicker) => {
  const a = await relay([], env)
  const b = await relay(["--peer", a.url], env)
  await operate([a, b, await relay(["--peer", a.url, "--peer", b.url], env)], kicker)
})

describeWithNats("the API over NATS", (nats) => {
  test.each(KICKERS)("holds on all relays, with a kick at one that has %s", async (_, kicker) => {
    const { url } = await nats()
    await operate(await Promise.all([0, 1, 2].map(() => relay(["--nats", url], env))), kicker)
  })

  test("without a relay token it warns once, and reaches the clients of another relay", async () => {
    const args = ["--nats", (await nats()).url]
    const [a, b] = await Promise.all([relay(args, { FLOODMESH_ADMIN_TOKEN: "admin-token" }), relay(args)])
    const reader = await sub([`${b.url}/lobby`, "--count", "1"])
    await call(a, "POST", "messages", "news")
    expect((await reader.exited).stdout).toBe("news\n")
    expect((await a.stop()).stderr).toMatch(/^.*marked as the server's.*FLOODMESH_RELAY_TOKEN.*\n$/)
    // On SIGTERM, the last relay would warn that it has nobody to pass the message on to.
    expect((await b.stop("SIGINT")).stderr).toBe("")
  })
})
