import type { Contender } from "./Contender.js"

/** The relay and the plain client have their default options. Each document has a room of its own. */
export const floodmesh: Contender = {
  // Each side loads only its own code, so that the relay's memory holds no client.
  serve: async (file) => (await import("../journal/Floodmesh.js")).floodmesh.serve(file),
  open: async (url, name, doc) => {
    const [{ join }, { FloodmeshProvider }] = await Promise.all([import("@floodmesh/client"), import("@floodmesh/yjs")])
    const room = join(`${url}/${name}`)
    const provider = new FloodmeshProvider(room, doc, { stored: true })
    await provider.whenSynced()
    return {
      isSaved: () => !provider.hasUnsyncedChanges,
      watch: (listener) => {
        provider.on("unsyncedChanges", listener)
        return () => provider.off("unsyncedChanges", listener)
      },
      flush: () => provider.flush(),
      close: () => {
        provider.destroy()
        return room.close()
      }
    }
  }
}
