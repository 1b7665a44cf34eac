/** Where the relays are, on the server that also serves the page. Each is at this path, a slash and its name. */
export const RELAY_PATH = "/mesh"
