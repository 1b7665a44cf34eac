/** A wrapper round this tab's transports that can hold each link to 1 Mbit/s, each way, as a poor line would. */
import { type Link, type LinkHost, type LinkListener, Transport } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"

const BYTES_PER_MILLI = 125
/** Like a socket's buffer: with this much waiting, the node is told to hold back. */
const FULL_BYTES = 64 * 1024
/** Far above a link's window. What a neighbour sends beyond it is not slowed, so that the queue has a bound. */
const MAX_BYTES = 4 * 2 ** 20

let isSlow = false

/** One direction of a link. Frames leave it in order, each after the time that its bytes take. */
class Line {
  bytes = 0
  private readonly waiting: Array<{ readonly frame: Uint8Array; readonly due: number }> = []
  private timer: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly deliver: (frame: Uint8Array) => void) {}

  push(frame: Uint8Array): void {
    const start = this.waiting.at(-1)?.due ?? performance.now()
    this.waiting.push({ frame, due: start + frame.length / BYTES_PER_MILLI })
    this.bytes += frame.length
    this.pump()
  }

  /** Delivers the frames that are due by `now`. */
  pump(now = performance.now()): void {
    for (let next = this.waiting[0]; next !== undefined; next = this.waiting[0]) {
      if (isSlow && next.due > now && this.bytes <= MAX_BYTES) {
        clearTimeout(this.timer)
        this.timer = setTimeout(() => this.pump(), Math.ceil(next.due - now))
        return
      }
      this.waiting.shift()
      this.bytes -= next.frame.length
      this.deliver(next.frame)
    }
  }

  /** Delivers all that waits, since the link ends and a goodbye may be among it. */
  flush(): void {
    this.pump(Number.POSITIVE_INFINITY)
  }
}

const attach = (host: LinkHost, link: Link): LinkListener => {
  let linkIsFull = false
  let nodeWaits = false
  const hasRoom = (): boolean => !linkIsFull && up.bytes < FULL_BYTES
  const wakeNode = (): void => {
    if (!nodeWaits || !hasRoom()) return
    nodeWaits = false
    node.drained()
  }
  const down = new Line((frame) => node.frame(frame))
  const up: Line = new Line((frame) => {
    linkIsFull = !link.send(frame)
    wakeNode()
  })
  const node: LinkListener = host.attach({
    ...link,
    send: (frame) => {
      up.push(frame)
      nodeWaits = !hasRoom()
      return !nodeWaits
    },
    close: (end) => {
      nodeWaits = false
      up.flush()
      link.close(end)
    }
  })
  return {
    frame: (frame) => down.push(frame),
    malformed: (what) => node.malformed(what),
    drained: () => {
      linkIsFull = false
      wakeNode()
    },
    closed: (end) => {
      down.flush()
      node.closed(end)
    }
  }
}

/** The wrapper, and its switch. */
export const SlowLink = {
  layer: Layer.effect(
    Transport,
    Effect.map(Transport, (inner) =>
      Transport.of({ ...inner, open: (host) => inner.open({ ...host, attach: (link) => attach(host, link) }) })
    )
  ) satisfies Layer.Layer<Transport, never, Transport>,
  isOn: (): boolean => isSlow,
  turn: (isOn: boolean): void => {
    isSlow = isOn
  }
}
