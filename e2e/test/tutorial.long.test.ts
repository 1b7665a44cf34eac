/**
 * Follows docs/tutorial.md: saves its files, runs its commands, and does in Chromium what it tells the reader to do.
 * Only the install and the commands with `sudo` are left out, and ports, host name and nginx's paths are replaced.
 */
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { Page } from "playwright-core"
import { expect, it, onTestFinished, vi } from "vitest"
import { BIN } from "../../packages/cli/test/Cli.js"
import { describeInBrowser } from "./Browser.js"
import { describeNeeding } from "./Needs.js"
import { freePort, NGINX, startNginx } from "./Nginx.js"

const tutorial = readFileSync(join(import.meta.dirname, "../../docs/tutorial.md"), "utf8")

/** The folder as the tutorial's `npm install` leaves it, with links to the working tree in place of copies. */
const installedFolder = () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "floodmesh-")))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  const modules = join(folder, "node_modules")
  for (const name of ["floodmesh", ".bin"]) mkdirSync(join(modules, name), { recursive: true })
  const [, named] = /^npm install git\S+ (.*)/m.exec(tutorial)
  for (const name of [...named.replace(/@\d+/g, "").split(" "), "@floodmesh"]) {
    symlinkSync(join(import.meta.dirname, "../node_modules", name), join(modules, name))
  }
  symlinkSync(BIN, join(modules, ".bin/floodmesh"))
  symlinkSync(join(modules, "vite/bin/vite.js"), join(modules, ".bin/vite"))
  const manifest = { name: "floodmesh", type: "module", exports: { "./client": "./client.js" } }
  writeFileSync(join(modules, "floodmesh/package.json"), JSON.stringify(manifest))
  writeFileSync(join(modules, "floodmesh/client.js"), 'export * from "@floodmesh/client"')
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }')
  return folder
}

/** Somebody who follows the tutorial in a new folder. */
const newReader = async () => {
  const folder = installedFolder()
  const ports = {}
  for (const usual of [443, 3000, 4700, 5173]) {
    const taken = Object.values(ports)
    do ports[usual] = await freePort()
    while (taken.includes(ports[usual]))
  }
  const text = tutorial
    .replace("listen 443", "listen 127.0.0.1:443")
    .replaceAll("https://chat.example.com", "https://127.0.0.1:443")
    .replace(/\b(443|3000|4700|5173)\b/g, (usual) => ports[usual])
    .replaceAll("/etc/ssl/chat", folder)
    .replaceAll("/var/www/chat", join(folder, "dist"))
  const inherited = Object.entries(process.env).filter(([name]) => !/^(FLOODMESH_|NODE_ENV)/.test(name))
  const env = { ...Object.fromEntries(inherited), FLOODMESH_PORT: String(ports[4700]) }

  /** Saves the files of the step with this number, and gives its commands. */
  const step = (number: number) => {
    const section = text.split(/^## /m).find((part) => part.startsWith(`${number}. `))
    for (const [, file, code] of section.matchAll(/^```\w+ title="(.*?)"\n(.*?)^```/gms)) {
      writeFileSync(join(folder, file), code)
    }
    return [...section.matchAll(/^```sh\n(.*?)^```/gms)].map(([, command]) => command)
  }

  /** Runs a command as in a terminal of its own. Gives its output once that has `ready` in it. */
  const enter = async (command: string, ready: string) => {
    const script = `npx() { node node_modules/.bin/"$@"; }\n${command}`
    const shell = spawn("bash", ["-c", script], { cwd: folder, env, detached: true })
    let output = ""
    for (const stream of [shell.stdout, shell.stderr]) {
      stream.on("data", (data) => {
        output += data
      })
    }
    let isOver = false
    const exited = once(shell, "close").then(() => {
      isOver = true
    })
    const stop = (signal = "SIGINT") => {
      if (shell.exitCode === null && shell.signalCode === null) process.kill(-shell.pid, signal)
      return exited
    }
    onTestFinished(() => stop("SIGKILL"))
    await vi.waitUntil(() => isOver || output.includes(ready), 60_000)
    expect(output).toContain(ready)
    return { output, stop }
  }

  return { folder, ports, step, enter }
}

const shows = (page: Page, selector: string, texts: ReadonlyArray<unknown>) =>
  expect.poll(() => page.locator(selector).allTextContents(), { timeout: 60_000 }).toEqual(texts)

const say = async (page: Page, line: string) => {
  await page.getByLabel("Message").fill(line)
  await page.getByRole("button", { name: "Send" }).click()
}

const signIn = async (page: Page, user: string, password: string) => {
  await page.getByLabel("Name").fill(user)
  await page.getByLabel("Password").fill(password)
  await page.getByRole("button", { name: "Sign in" }).click()
}

const passwordsIn = (output: string) => Object.fromEntries(output.match(/\w+:\w+/g).map((pair) => pair.split(":")))

describeInBrowser("the tutorial", (open) => {
  it("gives presence, then a chat with history, then logins, on Vite's development server", async () => {
    const { ports, step, enter } = await newReader()
    const site = `http://127.0.0.1:${ports[5173]}/`
    step(1)

    const [plainRelay, vite] = step(2)
    let [relay] = await Promise.all([enter(plainRelay, "listening"), enter(vite, "ready in")])
    const { page: ada } = await open(`${site}?name=ada`)
    const { page: bob } = await open(`${site}?name=bob`)
    await ada.getByLabel("Message").fill("hel")
    await shows(bob, "#people li", ["bob", "ada is typing"])

    // Vite reloads open pages when a file changes, which would race with the test's own navigation.
    const leave = () => Promise.all([ada, bob].map((page) => page.goto("about:blank")))
    await leave()
    const [storingRelay] = step(3)
    // A reader who has not restarted the relay yet is told why, and can get rid of the line.
    await ada.goto(`${site}?name=ada`)
    await say(ada, "too soon")
    await shows(ada, "#lines .failed", [expect.stringContaining("--database")])
    await ada.getByRole("button", { name: "Discard" }).click()
    await shows(ada, "#lines li", [])
    await relay.stop()
    relay = await enter(storingRelay, "listening")
    await Promise.all([ada.goto(`${site}?name=ada`), bob.goto(`${site}?name=bob`)])
    await say(ada, "hello")
    await shows(bob, "#lines .stored", ["ada: hello"])

    await leave()
    await relay.stop()
    const [secrets, guardedRelay, server, withoutLogin] = step(4)
    const passwords = passwordsIn((await enter(secrets, "bob:")).output)
    await Promise.all([enter(guardedRelay, "listening"), enter(server, "listening")])
    await Promise.all([enter(withoutLogin, "this room needs a login"), bob.goto(site)])
    await signIn(bob, "bob", passwords.bob)
    await say(bob, "signed in")
    await shows(bob, "#lines .stored", ["ada: hello", "bob: signed in"])
  })

  describeNeeding(NGINX, "behind nginx", (nginx) => {
    it("lets two users sign in, see each other, chat, and find the history after the relay restarts", async () => {
      const { folder, ports, step, enter } = await newReader()
      for (const number of [1, 2, 3]) step(number)
      const passwords = passwordsIn((await enter(step(4)[0], "bob:")).output)
      const [build, , startRelay, server] = step(5)
      const certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout privkey.pem -out fullchain.pem"
      execFileSync("openssl", certificate.split(" "), { cwd: folder, stdio: "ignore" })
      const [relay] = await Promise.all([
        enter(startRelay, "listening"),
        enter(server, "listening"),
        enter(build, "built in"),
        startNginx(
          nginx,
          `include ${join(folder, "chat.conf")}; types { text/html html; text/javascript js; }`,
          ports[443]
        )
      ])

      const site = `https://127.0.0.1:${ports[443]}/`
      const visit = async () => (await open(site, { ignoreHTTPSErrors: true })).page
      const [ada, bob] = await Promise.all([visit(), visit()])
      await signIn(ada, "ada", passwords.bob)
      await shows(ada, "body", ["Wrong name or password."])
      await ada.goto(site)
      await Promise.all([signIn(ada, "ada", passwords.ada), signIn(bob, "bob", passwords.bob)])
      await shows(ada, "#people li", ["ada", "bob"])
      await shows(bob, "#people li", ["bob", "ada"])
      expect(await ada.context().cookies()).toMatchObject([{ name: "session", secure: true, httpOnly: true }])

      await say(ada, "<b>hello</b>")
      await shows(bob, "#lines .stored", ["ada: <b>hello</b>"])
      await relay.stop()
      await say(bob, "still there?")
      await shows(bob, "#lines .pending", ["bob: still there?"])
      await enter(startRelay, "listening")
      const history = ["ada: <b>hello</b>", "bob: still there?"]
      await shows(bob, "#lines .stored", history)
      await ada.reload()
      await shows(ada, "#lines .stored", history)
    })
  })
})
