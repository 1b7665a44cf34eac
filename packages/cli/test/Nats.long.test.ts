import { execFileSync } from "node:child_process"
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Broadcast, BroadcastLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { nkeys } from "@nats-io/transport-node"
import { Context, Effect, Exit, Layer, Scope, Stream } from "effect"
import { expect, onTestFinished, test, vi } from "vitest"
import { certificate } from "../../transport-nats/test/Certificate.js"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { relay, run, start, sub } from "./Cli.js"

const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 })

const relays = (count: number, url: string) => Promise.all(Array.from({ length: count }, () => relay(["--nats", url])))

/** A client in this process. */
const member = (url: string) => {
  const scope = Effect.runSync(Scope.make())
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return Effect.gen(function* () {
    const live = Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [url] }))
    const context = yield* Layer.build(Layer.provideMerge(PresenceLive, live))
    const [node, presence] = [Context.get(context, Broadcast), Context.get(context, Presence)]
    const heard: Array<string> = []
    const messages = yield* node.subscribe()
    yield* Effect.forkScoped(
      Stream.runForEach(messages, ({ data }) => Effect.succeed(heard.push(`${Buffer.from(data)}`)))
    )
    yield* presence.ready
    return {
      id: node.id,
      heard,
      say: (text: string) => Effect.runPromise(node.publish(Buffer.from(text))),
      online: () => Effect.runSync(presence.online).map(({ id }) => id)
    }
  }).pipe(Scope.extend(scope), Effect.runPromise)
}

const allSee = (members) =>
  until(() => {
    for (const { online } of members) expect(online().sort()).toEqual(members.map(({ id }) => id).sort())
  })

const folder = () => {
  const path = mkdtempSync(join(tmpdir(), "floodmesh-cli-"))
  onTestFinished(() => rmSync(path, { recursive: true }))
  return path
}

const logged = (command, pattern: RegExp) => until(() => expect(command.stderr()).toMatch(pattern))

/** An operator with one account: a server's configuration, and credentials files of new users. */
const operator = () => {
  const [root, account] = [nkeys.createOperator(), nkeys.createAccount()]
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url")
  const jwt = (issuer, subject, claims, times = {}) => {
    const body = { ...times, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...claims, version: 2 } }
    const signed = `${encode({ typ: "JWT", alg: "ed25519-nkey" })}.${encode(body)}`
    return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`
  }
  const limits = { subs: -1, data: -1, payload: -1 }
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`
  return {
    config: (claims = {}) => `
      operator: "${jwt(root, root, { type: "operator" })}"
      resolver: MEMORY
      resolver_preload: { ${account.getPublicKey()}: "${jwt(root, account, { type: "account", limits: { ...limits, conn: -1 }, ...claims })}" }`,
    creds: (times = {}) => {
      const user = nkeys.createUser()
      const token = jwt(account, user, { type: "user", ...limits }, times)
      return block("NATS USER JWT", token) + block("USER NKEY SEED", Buffer.from(user.getSeed()))
    }
  }
}

describeWithNats("relays on NATS", (nats) => {
  test("messages and presence cross three relays, and a killed relay's client leaves every roster", async () => {
    const [a, b, c] = await relays(3, (await nats()).url)
    const members = await Promise.all([member(a.url), member(b.url)])
    await allSee(members)
    const listed = JSON.parse((await run(["peers", c.url, "--json"])).stdout)
    expect(listed.map(({ id }) => id)).toEqual(members.map(({ id }) => id).sort())
    const all = [...members, await member(c.url)]
    await allSee(all)
    await Promise.all(all.map(({ say }, i) => say(`${i}`)))
    await until(() => expect(all.map(({ heard }) => heard.toSorted().join(""))).toEqual(["12", "02", "01"]))
    const killedAt = performance.now()
    await c.stop("SIGKILL")
    await allSee(members)
    console.info(`a killed relay's client was off every roster after ${Math.round(performance.now() - killedAt)} ms`)
  })

  test("no line is lost or repeated when NATS is killed and restarted in mid-stream", async () => {
    const server = await nats()
    const [a, ...others] = await relays(3, server.url)
    const [near, ...far] = await Promise.all([a, ...others].map(({ url }) => sub([url])))
    const writer = start(["pub", a.url])
    let sent = ""
    let count = 0
    const flow = setInterval(() => {
      const lines = Array.from({ length: 10 }, () => `line ${count++}\n`).join("")
      if (count > 100_000) return
      sent += lines
      writer.child.stdin.write(lines)
    }, 5)
    onTestFinished(() => clearInterval(flow))
    const reach = (readers, line: number) =>
      Promise.all(readers.map((reader) => reader.until(() => reader.stdout().includes(`line ${line}\n`))))
    await reach(far, 1000)
    await server.kill()
    const during = count + 1000
    await reach([near], during)
    for (const reader of far) expect(reader.stdout()).not.toContain(`line ${during}\n`)
    await server.restart()
    const restartedAt = performance.now()
    await reach(far, count)
    console.info(`caught up ${Math.round(performance.now() - restartedAt)} ms after NATS was back`)
    await reach(far, count + 1000)
    clearInterval(flow)
    await reach([near, ...far], count - 1)
    for (const reader of [near, ...far]) expect(reader.stdout() === sent).toBe(true)
    expect(a.stderr()).toMatch(/level=WARN .*NATS is lost.*level=INFO .*NATS is back/s)
  })

  test.each([2, 5])(
    "with %i relays data enters NATS once, and skips a relay that serves another room",
    async (count) => {
      const server = await nats()
      const [apart, ...serving] = await relays(count + 1, server.url)
      await member(`${apart.url}/other`)
      const members = await Promise.all(serving.map(({ url }) => member(`${url}/lobby`)))
      await allSee(members)
      const before = await server.ask("varz")
      const connectionsBefore = (await server.ask("connz")).connections
      const [messages, size] = [100, 20_000]
      for (let i = 0; i < messages; i++) await members[0].say(`${i}`.padEnd(size))
      await until(() =>
        expect(members.slice(1).map(({ heard }) => heard.length)).toEqual(Array(count - 1).fill(messages))
      )
      const after = await server.ask("varz")
      const [into, outOf] = ["in_bytes", "out_bytes"].map((name) => (after[name] - before[name]) / (messages * size))
      console.info(`${count} relays: NATS took ${into.toFixed(3)} times the payload, and sent ${outOf.toFixed(3)}`)
      expect(into).toBeGreaterThan(1)
      expect(into).toBeLessThan(1.05)
      expect(outOf / (count - 1)).toBeLessThan(1.05)
      const { connections } = await server.ask("connz?subs=1")
      const other = `floodmesh.${Buffer.from("other").toString("base64url")}.all`
      const elsewhere = connections.filter((it) => it.subscriptions_list.includes(other))
      expect(elsewhere).toHaveLength(1)
      expect(elsewhere[0].subscriptions_list.join()).not.toContain(Buffer.from("lobby").toString("base64url"))
      // It gets the heartbeats of the relays' own room, and less than one message's worth of those.
      const earlier = connectionsBefore.find(({ cid }) => cid === elsewhere[0].cid)
      expect(elsewhere[0].out_bytes - earlier.out_bytes).toBeLessThan(size)
    }
  )

  test("a password logs in and is never shown, and the prefix is used", async () => {
    const server = await nats('authorization { user: relay, password: "right-pw" }')
    const as = (password: string) => server.url.replace("//", `//relay:${password}@`)
    const env = { FLOODMESH_NATS: as("right-pw"), FLOODMESH_NATS_PREFIX: "blue", FLOODMESH_RELAY_TOKEN: "shared" }
    const good = await relay(["--log-level", "all"], env)
    await member(good.url)
    expect((await server.ask("connz?subs=1")).connections[0].subscriptions_list[0]).toMatch(/^blue\./)
    const failures = await Promise.all([
      run(["relay", "--port", "0", `--nats=${as("wrong-pw")}`]),
      run(["relay", "--port", "0", as("wrong-pw")]),
      run(["relay", "--port", "0", "--nats", server.url, as("wrong-pw")]),
      run(["relay", "--port", "0", `--nat=${as("wrong-pw")}`]),
      run(["relay", "--port", "0", "--nats", as("wrong-pw/#")])
    ])
    expect(failures.map(({ status }) => status)).toEqual([1, 2, 2, 2, 1])
    expect(failures[0].stderr).toMatch(/^Cannot connect to NATS at .*Authorization.*\.\n$/)
    await server.kill()
    await good.until(() => good.stderr().includes("NATS is lost"))
    expect(JSON.stringify([failures, await good.stop()])).not.toContain("-pw")
  })

  test("--nats-ca trusts a private certificate, which is refused without it, and is read at each connect", async () => {
    const [old, next] = [certificate("IP:127.0.0.1"), certificate("IP:127.0.0.1")]
    const server = await nats(old.config)
    const [refused, trusting] = await Promise.all([
      run(["relay", "--port", "0", "--nats", server.url]),
      relay(["--nats", server.url, "--nats-ca", old.cert])
    ])
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("certificate") })
    await server.kill()
    await server.restart(next.config)
    await logged(trusting, /NATS is lost: .*certificate/)
    copyFileSync(next.cert, old.cert)
    await logged(trusting, /NATS is back/)
  })

  test("--nats-creds logs in to a server that has an operator, also with CRLF or from a pipe", async () => {
    const { config, creds } = operator()
    const server = await nats(config())
    const [file, pipe] = [join(folder(), "relay.creds"), join(folder(), "pipe")]
    writeFileSync(file, creds().trim().replaceAll("\n", "\r\n"))
    execFileSync("mkfifo", [pipe])
    const [refused] = await Promise.all([
      run(["relay", "--port", "0", "--nats", server.url]),
      relay(["--nats", server.url, "--nats-creds", file]),
      relay(["--nats", server.url, "--nats-creds", pipe]),
      writeFile(pipe, creds())
    ])
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("Authorization") })
  })

  test("a credentials file that is renewed before its JWT expires is used for the next connection", async () => {
    const { config, creds } = operator()
    const server = await nats(config())
    const file = join(folder(), "relay.creds")
    writeFileSync(file, creds({ exp: Math.floor(Date.now() / 1000) + 10 }))
    const renewing = await relay(["--nats", server.url, "--nats-creds", file])
    writeFileSync(file, creds())
    await logged(renewing, /NATS is lost: User Authentication Expired.*NATS is back/s)
    expect(renewing.stderr()).not.toContain("Authorization Violation")
  })

  test("a revoked JWT shows in /metrics until the file is renewed, and a missing file is logged once", async () => {
    const { config, creds } = operator()
    const server = await nats(config())
    const file = join(folder(), "relay.creds")
    writeFileSync(file, creds({ iat: 1000 }))
    const revoked = await relay(["--nats", server.url, "--nats-creds", file])
    const metrics = async () => (await fetch(`http://127.0.0.1:${revoked.port}/metrics`)).text()
    rmSync(file)
    await server.kill()
    await server.restart(config({ revocations: { "*": 2000 } }))
    await logged(revoked, /Authorization Violation/)
    await until(async () => expect((await server.ask("varz")).total_connections).toBeGreaterThan(2))
    expect(await metrics()).toContain('floodmesh_nats_faults{kind="connection"} 1')
    writeFileSync(file, creds({ iat: 3000 }))
    await logged(revoked, /usable again.*NATS is back/s)
    expect(await metrics()).toContain('floodmesh_nats_faults{kind="connection"} 0')
    expect(revoked.stderr().match(/ENOENT|Authorization Violation/g)).toEqual(["ENOENT", "Authorization Violation"])
  })
})

test.each([
  ["--nats-creds", "JWT and seed"],
  ["--nats-ca", "PEM certificates"]
])("%s with the wrong kind of file says what it must hold", async (flag, expected) => {
  const file = join(folder(), "wrong")
  writeFileSync(file, "hello")
  const { status, stderr } = await run(["relay", "--port", "0", "--nats", "nowhere", flag, file])
  expect([status, stderr]).toEqual([1, expect.stringMatching(`${flag} names must hold .*${expected}`)])
})
