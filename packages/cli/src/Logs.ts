/** Logs go to stderr, one line each. */
import * as Options from "@effect/cli/Options"
import * as Layer from "effect/Layer"
import * as Logger from "effect/Logger"
import { checked } from "./Arguments.js"
import { harmless } from "./Output.js"

const onStderr = (logger: Logger.Logger<unknown, string>): Logger.Logger<unknown, void> =>
  Logger.withConsoleError(Logger.map(logger, harmless))

const logfmt = onStderr(Logger.logfmtLogger)

/** What every command starts with. */
export const defaultLogs: Layer.Layer<never> = Logger.replace(Logger.defaultLogger, logfmt)

/** `--log-format`, as a layer to put over `defaultLogs`. */
export const logs: Options.Options<Layer.Layer<never>> = checked("log-format", "logfmt or json", (text) =>
  ["logfmt", "json"].includes(text)
).pipe(
  Options.withPseudoName("logfmt|json"),
  Options.withDescription("The form of the log lines on stderr. Default logfmt."),
  Options.withDefault("logfmt"),
  Options.map((format) => (format === "json" ? Logger.replace(logfmt, onStderr(Logger.jsonLogger)) : Layer.empty))
)
