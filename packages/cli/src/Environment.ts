/**
 * The `FLOODMESH_` variables that someone set for this command.
 *
 * Kubernetes gives each pod variables for every Service in its namespace, named after the Service. One that is called
 * `floodmesh` or `floodmesh-metrics` thus sets names that look like ours, such as `FLOODMESH_PORT=tcp://10.0.0.11:4700`.
 */
const OF_A_SERVICE = /_SERVICE_(HOST|PORT(_\w+)?)$|_PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?$/

/** A Service's `NAME_PORT` holds a URL, and never comes without its `NAME_SERVICE_HOST`. */
const isFromKubernetes = (name: string, value = ""): boolean =>
  OF_A_SERVICE.test(name) ||
  (name.endsWith("_PORT") && /^(tcp|udp|sctp):\/\//.test(value) && name.replace(/PORT$/, "SERVICE_HOST") in process.env)

/** The value of one variable, unless it is not set or Kubernetes has set it. */
export const variable = (name: string): string | undefined =>
  isFromKubernetes(name, process.env[name]) ? undefined : process.env[name]

/** All of them, in upper or lower case. */
export const variables = (): Record<string, string | undefined> =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name, value]) => /^FLOODMESH_/i.test(name) && !isFromKubernetes(name, value))
  )
