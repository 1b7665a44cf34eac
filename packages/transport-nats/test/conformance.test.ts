import { it } from "@effect/vitest"
import { transportConformance } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { NatsTransport } from "../src/index.js"
import { describeWithNats } from "./Nats.js"

describeWithNats("NATS conformance", (nats) => {
  const pair = Effect.map(
    Effect.promise(() => nats()),
    ({ url }) => [NatsTransport.layer({ urls: [url] }), NatsTransport.layer({ urls: [url] })] as const
  )
  for (const { name, run } of transportConformance(pair, { bus: true })) it.effect(name, () => run)
})
