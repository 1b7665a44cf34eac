/** Where the relay's rooms are, on the server that also serves the page. */
export const RELAY_PATH = "/mesh"
