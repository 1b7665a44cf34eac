import { connect } from "@floodmesh/client"
import { expect, onTestFinished, test } from "vitest"
import { forwarder } from "../../transport-ws/test/Forwarder.js"
import { relay, run, start, sub } from "./Cli.js"
import { as, call, GUARDED, inSeconds, SECRET, sign } from "./Logins.js"

const connectionTo = async ({ url }, claims: object) => {
  const connection = connect(url, { login: await sign({ rooms: "*", ...claims }) })
  onTestFinished(() => connection.close())
  return connection
}

test("only a JWT with spectate admits a spectator, and the API lists it as one", async () => {
  const server = await relay([], GUARDED)
  const watch = async (claims: object) => (await connectionTo(server, claims)).join("lobby", { spectator: true }).ready
  await expect(watch({ sub: "eve" })).rejects.toThrow(/spectat/)
  await watch({ spectate: true })
  expect(await call(server, "GET", "peers")).toEqual([{ id: expect.any(String), user: "ada", spectator: true }])
})

test("--limit maxRoomsPerConnection refuses one room more", async () => {
  const connection = await connectionTo(await relay(["--limit", "maxRoomsPerConnection=2"], GUARDED), {})
  await Promise.all(["a", "b"].map((room) => connection.join(room).ready))
  await expect(connection.join("c").ready).rejects.toThrow("maxRoomsPerConnection (2)")
})

test("sub and peers show the user, and a name stays text", async () => {
  const url = `${(await relay([], GUARDED)).url}/team-1`
  const user = "\u001b[2J\u009b\t\u202eb"
  const env = await as({ rooms: ["team-*"], sub: user, info: { name: user } })
  const reader = await sub([url, "--json"], env)
  const [json, plain] = await Promise.all([run(["peers", url, "--json"], "", env), run(["peers", url], "", env)])
  expect(JSON.parse(json.stdout)[0]).toMatchObject({ user, info: { name: user } })
  expect(JSON.parse(plain.stdout.split("\n")[0].split("\t")[3])).toBe(user)
  expect((await run(["pub", url], "hi\n", env)).status).toBe(0)
  await reader.until(() => reader.stdout().endsWith("\n"))
  expect(JSON.parse(reader.stdout())).toMatchObject({ user, text: "hi" })
  expect(json.stdout + plain.stdout + reader.stdout()).toMatch(/^[ -~\t\n]+$/)
})

test("pub fails with one sentence where its login may not publish", async () => {
  const url = `${(await relay([], GUARDED)).url}/lobby`
  const [none, chat] = await Promise.all([as({ publish: false }), as({ publish: ["chat"] })])
  expect(
    await Promise.all([
      run(["pub", url], "a\n", none),
      run(["pub", url, "--topic", "news"], "a\n", chat),
      run(["pub", url, "--topic", "chat"], "a\n", chat)
    ])
  ).toMatchObject([
    { status: 1, stderr: "This login may not publish.\n" },
    { status: 1, stderr: "This login may publish only to chat.\n" },
    { status: 0, stderr: "" }
  ])
})

test("every client ends with one sentence if its login has expired", async () => {
  const url = `${(await relay([], GUARDED)).url}/lobby`
  const env = await as({ exp: inSeconds(-1) })
  const stderr = expect.stringMatching(/^Cannot join .*the login has expired; set FLOODMESH_LOGIN.*\.\n$/)
  for (const result of await Promise.all(["pub", "sub", "peers"].map((command) => run([command, url], "a\n", env)))) {
    expect(result).toEqual({ status: 1, stdout: "", stderr })
  }
})

test("behind --trust-proxy, links and failed logins are limited for each client's address", async () => {
  const limits = ["--limit", "maxLinksPerAddress=1", "--limit", "maxFailedLogins=1"]
  const { port } = await relay(["--trust-proxy", "1", ...limits], GUARDED)
  const [a, b] = await Promise.all(["192.0.2.1", "192.0.2.2"].map(async (ip) => `${await forwarder(port, ip)}/lobby`))
  const env = await as()
  expect((await run(["peers", a])).stderr).toContain("needs a login")
  await sub([b], env)
  const [failed, full] = [start(["sub", a], env), start(["sub", b], env)]
  await failed.until(() => failed.stderr().includes("too many logins"))
  await full.until(() => full.stderr().includes("limit of 1 links"))
})

test("a short secret gets a warning that does not show it", async () => {
  const { stderr } = await (await relay([], { FLOODMESH_JWT_SECRET: "hunter2" })).stop()
  expect(stderr).toMatch(/^.*FLOODMESH_JWT_SECRET is short.*\n$/)
  expect(stderr).not.toContain("hunter2")
})

test("--jwks gets a warning unless there is an audience", async () => {
  // Nothing is fetched before the first login.
  const args = ["--jwks", "http://127.0.0.1:1/keys", "--jwt-issuer", "app"]
  const [open, bound] = await Promise.all([relay(args), relay([...args, "--jwt-audience", "mesh"])])
  expect((await open.stop()).stderr).toMatch(/^.*WARN.*no --jwt-audience.*any tenant's JWT.*\n$/)
  expect((await bound.stop()).stderr).toBe("")
})

test("a JWT of over 9.4 kB gets in, with its claims where --jwt-claim says", async () => {
  const FLOODMESH_JWT_CLAIM = "aud=client_id, rooms=https://app.example/rooms, publish=app_metadata.publish"
  const { url } = await relay(["--jwt-audience", "mesh"], { ...GUARDED, FLOODMESH_JWT_CLAIM })
  const env = await as({
    client_id: "mesh",
    rooms: undefined,
    "https://app.example/rooms": "lobby",
    app_metadata: { publish: ["chat"] },
    groups: Array.from({ length: 190 }, () => crypto.randomUUID())
  })
  expect(env.FLOODMESH_LOGIN.length).toBeGreaterThan(9400)
  const pub = (topic: string) => run(["pub", `${url}/lobby`, "--topic", topic], "a\n", env)
  expect(await Promise.all([pub("chat"), pub("news")])).toMatchObject([
    { status: 0, stderr: "" },
    { status: 1, stderr: "This login may publish only to chat.\n" }
  ])
})

test.each<[string, string, Record<string, string>?]>([
  ["--jwks http://127.0.0.1/keys", "exclude each other", { FLOODMESH_JWT_SECRET: SECRET }],
  ["--jwks keys.json", "--jwks must be"],
  ["--jwks http://a:b@127.0.0.1/keys", "--jwks must be"],
  ["--jwt-issuer app", "--jwt-issuer needs FLOODMESH_JWT_SECRET or --jwks"],
  ["", "FLOODMESH_JWT_AUDIENCE needs", { FLOODMESH_JWT_AUDIENCE: "mesh" }],
  ["", "holds a PEM key", { FLOODMESH_JWT_SECRET: "-----BEGIN PUBLIC KEY-----" }],
  ["", "FLOODMESH_ADMIN_TOKEN must be printable", { FLOODMESH_ADMIN_TOKEN: "token\r" }],
  ["--nats nowhere", "needs FLOODMESH_RELAY_TOKEN", { FLOODMESH_JWT_SECRET: SECRET }],
  ["--limit maxFailedLogins=5", "maxFailedLogins needs"],
  ["--jwt-claim rooms=groups", "--jwt-claim needs FLOODMESH_JWT_SECRET or --jwks"],
  ["--jwt-claim room=groups", "--jwt-claim must be one of sub, aud, rooms"],
  ["--jwt-claim=aud=client_id", "needs --jwt-audience", { FLOODMESH_JWT_SECRET: SECRET }],
  ["--trust-proxy true", "--trust-proxy must be"]
])("floodmesh relay %s fails with one sentence: %s", async (args, cause, env) => {
  const { status, stderr } = await run(`relay --port 0 ${args}`.trim().split(" "), "", env)
  expect(status).toBe(2)
  expect(stderr).toMatch(/^.+\.\n$/)
  expect(stderr).toContain(cause)
})
