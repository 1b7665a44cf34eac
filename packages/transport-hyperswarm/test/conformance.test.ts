import { transportConformance } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { it } from "vitest"
import { HyperswarmTransport } from "../src/index.js"
import { testnet } from "./Testnet.js"

const pair = Effect.map(
  testnet(),
  ({ bootstrap }) => [HyperswarmTransport.layer({ bootstrap }), HyperswarmTransport.layer({ bootstrap })] as const
)

// Each case has a DHT of its own, and spends most of its time waiting for the two to meet.
for (const { name, run } of transportConformance(pair)) it.concurrent(name, () => Effect.runPromise(run))
