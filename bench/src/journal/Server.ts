import { type Host, startHost } from "../harness/Host.js"
import { isPostgres } from "./Contender.js"

/** Starts a contender's server on a database, in a process of its own that ends with this one. */
export const startServer = async (contender: string, location: string): Promise<Host<string>> => {
  const host = await startHost<string>("journal", contender, location)
  // If it outlived its Postgres, it would print errors after the figures.
  if (isPostgres(location)) process.prependListener("exit", host.kill)
  return host
}
