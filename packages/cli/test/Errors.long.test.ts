import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { expect, test } from "vitest"
import { relay, run, start, sub } from "./Cli.js"

test.each<[string, string, Record<string, string>?]>([
  ["relay --port 70000", "--port must be"],
  ["relay --port 0 --peer nowhere", "FLOODMESH_RELAY_TOKEN"],
  ["pub nowhere", "must start with ws://"],
  ["sub --loud nowhere", "no option --loud"],
  ["sub --history 2m nowhere", "--history must be"],
  ["relay --port 0 --peer", "--peer needs a value"],
  ["relay --port 0 --origin", "--origin needs a value"],
  ["relay --port 0 --origin https://app.example --origin https://app.example/chat", "--origin must be"],
  ["relay --port 0 --nats", "--nats needs a value"],
  ["relay --port 0 --nats nowhere --peer nowhere", "exclude each other"],
  ["relay --port 0 --nats nowhere", "must look like nats://"],
  ["relay --port 0 --nats nowhere --nats-creds absent.creds", "--nats-creds names: ENOENT"],
  ["relay --port 0 --nats-ca ca.pem", "--nats-ca needs --nats"],
  ["relay --port 0 --nats-max-payload 64KiB", "--nats-max-payload needs --nats"],
  ["relay --port 0 --nats nowhere --nats-max-payload 64", "--nats-max-payload must be a size of 1KiB or more"],
  ["relay --port 0 --limit maxLink=5", 'knows no "maxLink"; the limits are maxMessageBytes'],
  ["relay --port 0 --limit linkTimeout=10", "linkTimeout must be a time"],
  ["relay --port 0 --limit maxStoreBytes=1MiB", "at least twice maxMessageBytes"],
  ["relay --port 0 --log-format xml", "--log-format must be"],
  ["relay --port 0", "FLOODMESH_LOG_LEVEL must be", { FLOODMESH_LOG_LEVEL: "loud" }],
  ["relay --port 0", "FLOODMESH_NATS is empty", { FLOODMESH_NATS: "" }],
  ["relay", "FLOODMESH_PORT must be", { FLOODMESH_PORT: "http" }],
  ["relay", "FLOODMESH_PORT ends with white space", { FLOODMESH_PORT: "0\r" }],
  ["relay --port 0 --path mesh", "--path must be"],
  ["relay --port 0", "FLOODMESH_PATH must be", { FLOODMESH_PATH: "/mesh?a" }],
  ["relay --port 4711 --metrics-port 4711", "--metrics-port must be another port"],
  ["sub --topic a --topic b nowhere", "--topic takes one value"],
  ["pub --encoding cp850 nowhere", "--encoding must be"],
  ["pub nowhere --encoding", "--encoding needs a value"],
  ["sub nowhere", "FLOODMESH_SECRET is empty", { FLOODMESH_SECRET: "" }]
])("floodmesh %s fails with one sentence", async (args, cause, env) => {
  const { status, stdout, stderr } = await run(args.split(" "), "", env)
  expect([1, 2]).toContain(status)
  expect(stdout).toBe("")
  expect(stderr).toMatch(/^.+\.\n$/)
  expect(stderr).toContain(cause)
})

test("pub gives up when its relay stays away", async () => {
  const { url, stop } = await relay()
  const reader = await sub([url, "--count", "1"])
  const writer = start(["pub", url, "--timeout", "6"])
  writer.child.stdin.write("a\n")
  await reader.exited
  await stop()
  writer.child.stdin.end("b\n")
  expect(await writer.exited).toMatchObject({ status: 1, stderr: expect.stringMatching(/^Gave up after 6 s.*\.\n$/) })
})

test("pub and sub fail when they are refused for good", () =>
  Effect.gen(function* () {
    const { url } = yield* WebSocketRelay.make({ port: 0, authenticate: () => Effect.succeed(false) })
    const results = yield* Effect.promise(() => Promise.all([run(["pub", url], "a\n"), run(["sub", url])]))
    const refused = { status: 1, stdout: "", stderr: expect.stringMatching(/^Cannot join .*refused.*\.\n$/) }
    expect(results).toEqual([refused, refused])
  }).pipe(Effect.scoped, Effect.runPromise))
