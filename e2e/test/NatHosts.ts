/**
 * Two hosts behind a NAT each, and the public side between them, as network namespaces with no way out of the machine.
 *
 *     a 10.0.1.2 ── NAT 198.51.100.101 ──┬── NAT 198.51.100.102 ── b 10.0.2.2
 *                                  outside 198.51.100.1 to .8
 *
 * The namespaces have no names, so runs cannot collide. Each lasts as long as the processes in it, and the kernel kills
 * those when the test's process ends, however it ends.
 */
import { type ChildProcessWithoutNullStreams, execFileSync, spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { describe, onTestFinished } from "vitest"
import { cannotRun } from "./Needs.js"

/** A cone NAT keeps one public port for a socket. A symmetric one draws a new port for each destination. */
export type NatKind = "cone" | "symmetric"

export interface Host {
  /** The address that the host has itself. */
  readonly address: string
  /** The address that the public side sees. */
  readonly publicAddress: string
  /** The words that run a program on this host, when put before its own. For programs that a library starts. */
  readonly prefix: ReadonlyArray<string>
  /** Starts a program on this host. It is killed when the test ends. */
  readonly spawn: (program: string, args?: ReadonlyArray<string>, env?: Env) => ChildProcessWithoutNullStreams
  /** Runs a program on this host to its end, and gives its stdout. It throws if the program fails. */
  readonly run: (program: string, args?: ReadonlyArray<string>, input?: string) => string
}

export interface NatHosts {
  readonly a: Host
  readonly b: Host
  /** The public side, for servers. It has every one of `PUBLIC_ADDRESSES`. */
  readonly outside: Host
}

type Env = Readonly<Record<string, string>>

/** From a range that is reserved for documentation, and routed nowhere. */
export const PUBLIC_ADDRESSES: ReadonlyArray<string> = Array.from({ length: 8 }, (_, i) => `198.51.100.${i + 1}`)

const environment = (env: Env = {}) => ({ ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`, ...env })

const DIES_WITH_US = ["setpriv", "--pdeathsig", "KILL"]

const start = ([program = "", ...args]: ReadonlyArray<string>, env?: Env) => {
  const child = spawn(program, args, { env: environment(env) })
  const exited = once(child, "exit")
  onTestFinished(async () => {
    child.kill("SIGKILL")
    await exited
  })
  return child
}

/** A new namespace, which an idle process holds open. */
const namespace = async (address: string, publicAddress = address) => {
  const holder = start([...DIES_WITH_US, "unshare", "--net", "sh", "-c", "echo; exec cat"])
  // Until it has spoken, its pid still names the machine's own network.
  await once(holder.stdout, "data")
  const enter = ["nsenter", `--net=/proc/${holder.pid}/ns/net`]
  const prefix = [...DIES_WITH_US, ...enter]
  const host: Host = {
    address,
    publicAddress,
    prefix,
    spawn: (program, args = [], env) => start([...prefix, program, ...args], env),
    run: (program, args = [], input = "") =>
      execFileSync("nsenter", [...enter.slice(1), program, ...args], { input, env: environment(), encoding: "utf8" })
  }
  const ip = (...lines: Array<string>) => host.run("ip", ["-batch", "-"], `${lines.join("\n")}\n`)
  ip("link set lo up")
  return { ...host, ip, pid: holder.pid }
}

/** The second chain matters: a stray packet that the router took for its own would use up the port that it names. */
const natRules = (kind: NatKind) => `table ip nat {
  chain leaving {
    type nat hook postrouting priority srcnat
    oifname "wan" masquerade ${kind === "symmetric" ? "fully-random" : ""}
  }
  chain unasked {
    type filter hook input priority filter
    iifname "wan" drop
  }
}
`

const natHosts = async (kindOfA: NatKind, kindOfB: NatKind = kindOfA): Promise<NatHosts> => {
  const outside = await namespace("198.51.100.1")
  outside.ip("link add hub up type bridge", ...PUBLIC_ADDRESSES.map((address) => `address add ${address}/24 dev hub`))
  const home = async (n: number, kind: NatKind) => {
    const router = await namespace(`198.51.100.10${n}`)
    const host = await namespace(`10.0.${n}.2`, router.address)
    router.ip(
      `link add wan up type veth peer name home${n} netns ${outside.pid}`,
      `link add lan up type veth peer name eth0 netns ${host.pid}`,
      `address add ${router.address}/24 dev wan`,
      `address add 10.0.${n}.1/24 dev lan`
    )
    router.run("sh", ["-c", "echo 1 > /proc/sys/net/ipv4/ip_forward"])
    router.run("nft", ["-f", "-"], natRules(kind))
    outside.ip(`link set home${n} master hub up`)
    host.ip(`address add ${host.address}/24 dev eth0`, "link set eth0 up", `route add default via 10.0.${n}.1`)
    return host
  }
  return { outside, a: await home(1, kindOfA), b: await home(2, kindOfB) }
}

/** Tries each thing that `natHosts` needs in a throwaway namespace, and gives the complaint if there is one. */
const obstacle = (): string | undefined => {
  const trial = "nsenter -V && ip link add hub type bridge && ip link add wan type veth && nft -f -"
  const forwarding = "echo 1 > /proc/sys/net/ipv4/ip_forward"
  const args = [...DIES_WITH_US.slice(1), "unshare", "--net", "sh", "-c", `${forwarding} && ${trial}`]
  const { status, stderr, error } = spawnSync("setpriv", args, { input: natRules("cone"), env: environment() })
  return status === 0 ? undefined : String(stderr ?? error?.message).trim()
}

/**
 * `describe`, given the function with which a test makes its hosts. They go when that test ends. On a machine that does
 * not allow them, the tests are skipped with the reason, or fail if `CI` is set.
 */
export const describeBehindNats = (title: string, tests: (makeHosts: typeof natHosts) => void) =>
  describe(title, () => {
    const complaint = obstacle()
    if (complaint === undefined) return tests(natHosts)
    const why = `NATs cannot be made here (${complaint}). They need Linux, root, iproute2 and nftables.`
    cannotRun(title, "network namespaces", why)
  })
