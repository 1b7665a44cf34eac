/**
 * Events in both styles of `@dxos/broadcast`. As in its version 1.x, listeners added with `on(name, listener)` are
 * called synchronously. As in 2.x, listeners added to an event object, as in `packet.on(listener)`, are called a moment
 * later.
 */
import type { Bytes, Packet } from "./Frames.js"

/**
 * Runs a function after pending I/O has been handled, using `setImmediate`. Browsers have no `setImmediate` and
 * throttle timers, so in a browser it uses a microtask.
 */
export const soon = (run: () => void): void => void (globalThis.setImmediate ?? queueMicrotask)(run)

/**
 * Runs one of the program's callbacks. If it throws or rejects, the error goes to `failed`; otherwise `done` is called
 * when it has finished.
 */
export const runCallback = (run: () => unknown, failed: (error: unknown) => void, done?: () => void): void => {
  try {
    const result = run()
    if (result !== undefined || done !== undefined) Promise.resolve(result).then(done, failed)
  } catch (error) {
    failed(error)
  }
}

/** When a `Signal` has this many values queued, it delivers them immediately instead of a moment later. */
const MAX_WAITING = 1024

/** An emitter for one kind of event, with the methods that events have in `@dxos/broadcast` 2.x. */
export class Signal<A> {
  /** Each listener, and whether it is called only once. */
  private readonly listeners = new Map<(value: A) => unknown, boolean>()
  private waiting: Array<A> = []

  constructor(private readonly failed: (error: unknown) => void) {}

  /** Adds a listener, and returns the function that removes it. */
  on(listener: (value: A) => unknown): () => void {
    this.listeners.set(listener, false)
    return () => this.off(listener)
  }

  /** Like `on`, for the next event only. */
  once(listener: (value: A) => unknown): () => void {
    this.listeners.set(listener, true)
    return () => this.off(listener)
  }

  /** Removes a listener. */
  off(listener: (value: A) => unknown): void {
    this.listeners.delete(listener)
  }

  /** Resolves with the next value that passes `wanted`. */
  waitFor(wanted: (value: A) => boolean): Promise<A> {
    return new Promise((resolve) => {
      const off = this.on((value) => {
        if (!wanted(value)) return
        off()
        resolve(value)
      })
    })
  }

  /** Waits until the event has fired `count` more times, and resolves with the last value emitted. */
  waitForCount(count: number): Promise<A> {
    let left = count
    return this.waitFor(() => --left <= 0)
  }

  /** How many listeners this event has. */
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
        runCallback(() => listener(value), this.failed)
      }
    }
  }
}

/** What the listeners of each event are called with. */
export interface Events<P> {
  /**
   * A new message has arrived. `peer` is the peer that it came from, if known. `peer` is passed only if this node was
   * made with the constructor of `@wirelineio/broadcast`, as in `new Broadcast({ middleware })`.
   */
  packet: [packet: Packet, peer?: P | undefined]
  /** The middleware's `send` has finished sending a frame to this peer. */
  send: [bytes: Bytes, peer: P]
  /** The middleware's `send` has failed. */
  "send-error": [error: Error]
  /** A frame could not be read, a listener has thrown, or the cache that detects duplicates evicted entries early. */
  "subscribe-error": [error: Error]
  /** The middleware's `lookup` has failed. */
  "lookup-error": [error: Error]
  /**
   * Fires with every `send-error`, `subscribe-error` and `lookup-error`, because `@wirelineio/broadcast` has this one
   * event for all three.
   */
  error: [error: Error]
}

/** The name of an event. */
type Name = keyof Events<unknown>
/** A listener of the event `K`. */
type Listener<P, K extends Name> = (...args: Events<P>[K]) => unknown

const log = (error: unknown): void => console.error("A listener of @floodmesh/core/compat failed:", error)

/**
 * Emits the events of `@dxos/broadcast`. It has the methods of Node's `EventEmitter` that programs written for version
 * 1.x use, and the event objects of version 2.x.
 */
export class Emitter<P> {
  /** Fires once for each message from another node. */
  readonly packet: Signal<Packet> = new Signal((error) => this.listenerFailed(error))
  /** Fires each time `middleware.send` has finished sending a frame. */
  readonly send: Signal<Events<P>["send"]> = new Signal((error) => this.listenerFailed(error))
  /** Fires each time a call of `middleware.send` fails. */
  readonly sendError: Signal<Error> = new Signal(log)
  /**
   * Fires when a frame is invalid, a listener fails, or the cache that detects duplicates has to evict entries early.
   */
  readonly subscribeError: Signal<Error> = new Signal(log)
  private named: ReadonlyArray<{ name: Name; listener: (...args: never) => unknown; once: boolean }> = []

  /** Adds a listener. */
  on<K extends Name>(name: K, listener: Listener<P, K>): this {
    this.named = [...this.named, { name, listener, once: false }]
    return this
  }

  /** Adds a listener for the next event only. */
  once<K extends Name>(name: K, listener: Listener<P, K>): this {
    this.named = [...this.named, { name, listener, once: true }]
    return this
  }

  /** Removes a listener that `on` or `once` has added. */
  off<K extends Name>(name: K, listener: Listener<P, K>): this {
    const last = this.named.findLast((entry) => entry.name === name && entry.listener === listener)
    this.named = this.named.filter((entry) => entry !== last)
    return this
  }

  /** Another name for `off`. */
  removeListener<K extends Name>(name: K, listener: Listener<P, K>): this {
    return this.off(name, listener)
  }

  /** Removes the listeners of the event `name`, or of every event if no name is given. */
  removeAllListeners(name?: Name): this {
    this.named = this.named.filter((entry) => name !== undefined && entry.name !== name)
    return this
  }

  /** Calls an event's listeners. If a listener throws, the error is reported and the other listeners still run. */
  protected announce<K extends Name>(name: K, ...args: Events<P>[K]): void {
    const failed = name.endsWith("error") ? log : (error: unknown): void => this.listenerFailed(error)
    for (const entry of this.named) {
      if (entry.name !== name) continue
      if (entry.once) this.named = this.named.filter((other) => other !== entry)
      runCallback(() => Reflect.apply(entry.listener, this, args), failed)
    }
  }

  /** Emits an error both as the event `name` and as the event `error`. */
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
