/** The other tests run a bundle of the command. These run `bin.js`, with every module that it loads on demand. */
import { expect, test } from "vitest"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { BIN, relay, run, sub } from "./Cli.js"

test("the installed command carries a line from pub through a relay to sub", async () => {
  const { url } = await relay([], {}, BIN)
  const reader = await sub([url, "--count", "1"], {}, BIN)
  expect(await run(["pub", url], "hello\n", {}, BIN)).toEqual({ status: 0, stdout: "", stderr: "" })
  expect(await reader.exited).toEqual({ status: 0, stdout: "hello\n", stderr: "connected\n" })
})

describeWithNats("the installed command", (nats) => {
  test("joins a relay to NATS", async () => {
    const server = await nats()
    await relay(["--nats", server.url], {}, BIN)
    expect((await server.ask("connz")).connections).toHaveLength(1)
  })
})
