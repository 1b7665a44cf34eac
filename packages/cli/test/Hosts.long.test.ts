import { connect } from "@nats-io/transport-node"
import { expect, onTestFinished, test } from "vitest"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { relay, run, start, sub } from "./Cli.js"

/** What Kubernetes sets for a Service with one port, which is named "web". */
const service = (name: string) => ({
  [`${name}_SERVICE_HOST`]: "10.0.0.11",
  [`${name}_SERVICE_PORT`]: "4700",
  [`${name}_SERVICE_PORT_WEB`]: "4700",
  [`${name}_PORT`]: "tcp://10.0.0.11:4700",
  [`${name}_PORT_4700_TCP`]: "tcp://10.0.0.11:4700",
  [`${name}_PORT_4700_TCP_PROTO`]: "tcp",
  [`${name}_PORT_4700_TCP_PORT`]: "4700",
  [`${name}_PORT_4700_TCP_ADDR`]: "10.0.0.11"
})

const CLUSTER = { ...service("FLOODMESH"), ...service("FLOODMESH_METRICS"), ...service("FLOODMESH_NATS") }

test("the variables of Kubernetes Services have no effect and get no warning, and the pod's own still count", async () => {
  const server = start(["relay"], { ...CLUSTER, FLOODMESH_PORT: "0" })
  await server.until(() => server.stdout().endsWith("\n"))
  const url = server.stdout().replace("listening on ", "").trim()
  expect(url).not.toMatch(/:4700$/)
  expect(await run(["pub", url], "a\n", CLUSTER)).toEqual({ status: 0, stdout: "", stderr: "" })
  expect(await server.stop()).toMatchObject({ status: 0, stderr: "" })
})

test("beside a Service named floodmesh the port is the default, and elsewhere a URL as the port is a mistake", async () => {
  // The clash shows which port the relay chose, without its taking a fixed one on this machine.
  const [inCluster, outside] = await Promise.all([
    run(["relay", "--metrics-port", "4700"], "", CLUSTER),
    run(["relay"], "", { FLOODMESH_PORT: "tcp://127.0.0.1:4700" })
  ])
  expect(inCluster.stderr).toBe("--metrics-port must be another port than the clients'.\n")
  expect(outside).toMatchObject({ status: 2, stderr: expect.stringContaining("FLOODMESH_PORT must be") })
})

describeWithNats("a NATS leaf node with a smaller max_payload", (nats) => {
  test("passes large messages both ways with --nats-max-payload", async () => {
    const hub = await nats('leafnodes { listen: "127.0.0.1:-1" }')
    const leaf = await nats(`max_payload: 16384\nleafnodes { remotes: [{ url: "${hub.leafUrl}" }] }`)
    await expect.poll(async () => (await hub.ask("leafz")).leafnodes, { timeout: 30_000 }).toBe(1)
    // Not every version of NATS holds a leaf connection to the limit, so the sizes are checked too.
    const watcher = await connect({ servers: leaf.url })
    onTestFinished(() => watcher.close())
    let largest = 0
    watcher.subscribe(">", {
      callback: (_, { data }) => {
        largest = Math.max(largest, data.length)
      }
    })
    await watcher.flush()
    const relays = await Promise.all([
      relay(["--nats", hub.url, "--nats-max-payload", "16KiB"]),
      // The limit of the server that is dialled holds too.
      relay(["--nats", leaf.url], { FLOODMESH_NATS_MAX_PAYLOAD: "1MiB" })
    ])
    const readers = await Promise.all(relays.map(({ url }) => sub([url, "--count", "2", "--history", "60"])))
    const lines = ["a", "b"].map((letter) => letter.repeat(300_000))
    await Promise.all(relays.map(({ url }, i) => run(["pub", url], `${lines[i]}\n`)))
    for (const { exited } of readers) expect((await exited).stdout.trimEnd().split("\n").sort()).toEqual(lines)
    await watcher.flush()
    expect(largest).toBe(16_384)
    for (const { stderr } of relays) expect(stderr()).toBe("")
  })
})
