/** `--limit NAME=VALUE`. Only the spelling is checked here: the relay knows the ranges. */
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import * as ValidationError from "@effect/cli/ValidationError"
import type { RelayOptions } from "@floodmesh/core"
import type { WebSocketRelayOptions } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"

interface Measure {
  readonly units: ReadonlyMap<string, number>
  readonly expected: string
}

const measure = (units: Record<string, number>, expected: string): Measure => ({
  units: new Map(Object.entries(units)),
  expected
})

const COUNT = measure({ "": 1 }, "a whole number above 0")
const BYTES = measure({ "": 1, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 }, "a size above 0, such as 65536 or 64MiB")
// A bare number is refused, since `--timeout` counts seconds and the library milliseconds.
const TIME = measure(
  { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 },
  "a time above 0, such as 7500ms, 10s or 2m"
)

/** The limits that mean nothing without a database. */
export const JOURNAL_LIMITS = {
  maxEntryBytes: BYTES,
  maxJournals: COUNT,
  maxRoomJournalBytes: BYTES,
  maxTotalJournalBytes: BYTES
} satisfies { readonly [Name in keyof RelayOptions]?: Measure }

const LIMITS: ReadonlyMap<string, Measure> = new Map(
  Object.entries({
    maxMessageBytes: BYTES,
    maxFrameBytes: BYTES,
    maxLinks: COUNT,
    maxLinksPerAddress: COUNT,
    maxFailedLogins: COUNT,
    handshakeTimeout: TIME,
    linkTimeout: TIME,
    stallTimeout: TIME,
    maxLinkRate: BYTES,
    maxOriginsPerLink: COUNT,
    maxSize: COUNT,
    maxAge: TIME,
    maxStreams: COUNT,
    maxPresenceBytes: BYTES,
    maxStoreBytes: BYTES,
    retention: TIME,
    maxOutboxBytes: BYTES,
    maxSubscriberBytes: BYTES,
    maxRooms: COUNT,
    maxRoomsPerConnection: COUNT,
    maxTotalStoreBytes: BYTES,
    maxTotalStateBytes: BYTES,
    drainTimeout: TIME,
    ...JOURNAL_LIMITS
  } satisfies { readonly [Name in keyof WebSocketRelayOptions]?: Measure })
)

const NAMES = [...LIMITS.keys()].join(", ")

const refuse = (sentence: string): Effect.Effect<never, ValidationError.ValidationError> =>
  Effect.fail(ValidationError.invalidValue(HelpDoc.p(sentence)))

/** The number that a text such as `64MiB` stands for, or NaN. */
const amountIn = (text: string, { units }: Measure): number => {
  const [, digits, unit = ""] = /^(\d+(?:\.\d+)?)(\w*)$/.exec(text) ?? []
  return Number(digits) * (units.get(unit) ?? Number.NaN)
}

/** The bytes in a size that is spelt as a limit's is, or NaN. */
export const bytesIn = (text: string): number => amountIn(text, BYTES)

/** The milliseconds in a time that is spelt as a limit's is, or NaN. */
export const millisIn = (text: string): number => amountIn(text, TIME)

const parse = (text: string): Effect.Effect<readonly [string, number], ValidationError.ValidationError> => {
  const [name = ""] = text.split("=")
  const limit = LIMITS.get(name)
  if (limit === undefined) return refuse(`--limit knows no "${name}"; the limits are ${NAMES}.`)
  const value = amountIn(text.slice(name.length + 1), limit)
  return value > 0 && (limit === TIME || Number.isSafeInteger(value))
    ? Effect.succeed([name, value])
    : refuse(`--limit ${name} must be ${limit.expected}.`)
}

/** The limits that were named. Of two values for one, the later holds. */
export const limits: Options.Options<RelayOptions> = Options.text("limit").pipe(
  Options.withPseudoName("NAME=VALUE"),
  Options.withDescription(`Such as maxLinks=20000, maxStoreBytes=16MiB or linkTimeout=15s. One of ${NAMES}.`),
  Options.repeated,
  Options.mapEffect((texts) => Effect.map(Effect.forEach(texts, parse), Object.fromEntries))
)
