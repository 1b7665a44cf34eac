import { expect, test } from "vitest"
import { forwarder } from "../../transport-ws/test/Forwarder.js"
import { relay, run, start, sub } from "./Cli.js"
import { as, GUARDED, inSeconds, SECRET } from "./Logins.js"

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
  ["--trust-proxy true", "--trust-proxy must be"]
])("floodmesh relay %s fails with one sentence: %s", async (args, cause, env) => {
  const { status, stderr } = await run(`relay --port 0 ${args}`.trim().split(" "), "", env)
  expect(status).toBe(2)
  expect(stderr).toMatch(/^.+\.\n$/)
  expect(stderr).toContain(cause)
})
