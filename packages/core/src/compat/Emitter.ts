/**
 * Events in both styles of `@dxos/broadcast`: by name and at once as in its 1.x, and through a `Signal` a moment later
 * as in its 2.x.
 */
import type { Bytes, Packet } from "./Frames.js"

/** Runs once the input that is already waiting has been read. Browsers throttle timers, so they get a microtask. */
export const soon = (run: () => void): void => void (globalThis.setImmediate ?? queueMicrotask)(run)

/** Runs a program's callback, so that neither a throw nor a rejection gets past `failed`. */
export const guarded = (run: () => unknown, failed: (error: unknown) => void, done?: () => void): void => {
  try {
    const result = run()
    if (result !== undefined || done !== undefined) Promise.resolve(result).then(done, failed)
  } catch (error) {
    failed(error)
  }
}

/** A signal with this many values waiting hands them over at once. */
const MAX_WAITING = 1024

/** One kind of event, as `@dxos/broadcast` 2.x offers it. */
export class Signal<A> {
  /** Each listener, and whether it is called only once. */
  private readonly listeners = new Map<(value: A) => unknown, boolean>()
  private waiting: Array<A> = []

  constructor(private readonly failed: (error: unknown) => void) {}

  on(listener: (value: A) => unknown): () => void {
    this.listeners.set(listener, false)
    return () => this.off(listener)
  }

  once(listener: (value: A) => unknown): () => void {
    this.listeners.set(listener, true)
    return () => this.off(listener)
  }

  off(listener: (value: A) => unknown): void {
    this.listeners.delete(listener)
  }

  waitFor(wanted: (value: A) => boolean): Promise<A> {
    return new Promise((resolve) => {
      const off = this.on((value) => {
        if (!wanted(value)) return
        off()
        resolve(value)
      })
    })
  }

  waitForCount(count: number): Promise<A> {
    let left = count
    return this.waitFor(() => --left <= 0)
  }

  listenerCount(): number {
    return this.listeners.size
  }

  /** @internal */
  emit(value: A): void {
    const count = this.waiting.push(value)
    if (count === 1) soon(() => this.deliver())
    if (count >= MAX_WAITING) this.deliver()
  }

  private deliver(): void {
    for (const value of this.waiting.splice(0)) {
      for (const [listener, once] of [...this.listeners]) {
        if (once) this.off(listener)
        guarded(() => listener(value), this.failed)
      }
    }
  }
}

export interface Events<P> {
  /** Only a node made in the wireline form gives `peer`: the sender, if it is among the peers. */
  packet: [packet: Packet, peer?: P | undefined]
  send: [bytes: Bytes, peer: P]
  "send-error": [error: Error]
  "subscribe-error": [error: Error]
  "lookup-error": [error: Error]
  /** Each of the three above, under the one name that `@wirelineio/broadcast` has for them. */
  error: [error: Error]
}

type Name = keyof Events<unknown>
type Listener<P, K extends Name> = (...args: Events<P>[K]) => unknown

const log = (error: unknown): void => console.error("A listener of @floodmesh/core/compat failed:", error)

export class Emitter<P> {
  /** Each message from another node, once. */
  readonly packet: Signal<Packet> = new Signal((error) => this.listenerFailed(error))
  /** Each frame that `middleware.send` has finished with. */
  readonly send: Signal<Events<P>["send"]> = new Signal((error) => this.listenerFailed(error))
  /** Each `middleware.send` that failed. */
  readonly sendError: Signal<Error> = new Signal(log)
  /** Frames that were refused, listeners that failed, and a cache that had to forget early. */
  readonly subscribeError: Signal<Error> = new Signal(log)
  private named: ReadonlyArray<{ name: Name; listener: (...args: never) => unknown; once: boolean }> = []

  on<K extends Name>(name: K, listener: Listener<P, K>): this {
    this.named = [...this.named, { name, listener, once: false }]
    return this
  }

  once<K extends Name>(name: K, listener: Listener<P, K>): this {
    this.named = [...this.named, { name, listener, once: true }]
    return this
  }

  off<K extends Name>(name: K, listener: Listener<P, K>): this {
    const last = this.named.findLast((entry) => entry.name === name && entry.listener === listener)
    this.named = this.named.filter((entry) => entry !== last)
    return this
  }

  removeListener<K extends Name>(name: K, listener: Listener<P, K>): this {
    return this.off(name, listener)
  }

  removeAllListeners(name?: Name): this {
    this.named = this.named.filter((entry) => name !== undefined && entry.name !== name)
    return this
  }

  protected announce<K extends Name>(name: K, ...args: Events<P>[K]): void {
    const failed = name.endsWith("error") ? log : (error: unknown): void => this.listenerFailed(error)
    for (const entry of this.named) {
      if (entry.name !== name) continue
      if (entry.once) this.named = this.named.filter((other) => other !== entry)
      guarded(() => Reflect.apply(entry.listener, this, args), failed)
    }
  }

  protected report(name: Name & `${string}-error`, cause: unknown): void {
    const error =
      cause instanceof Error ? cause : new Error("A callback threw something other than an Error.", { cause })
    if (name === "send-error") this.sendError.emit(error)
    if (name === "subscribe-error") this.subscribeError.emit(error)
    this.announce(name, error)
    this.announce("error", error)
  }

  private listenerFailed(error: unknown): void {
    const heard =
      this.subscribeError.listenerCount() > 0 ||
      this.named.some(({ name }) => name === "subscribe-error" || name === "error")
    if (heard) this.report("subscribe-error", error)
    else log(error)
  }
}
