/** `node-datachannel`, held to loopback, with a count of its connections. */
import { RTCPeerConnection } from "node-datachannel/polyfill"

/** A class of its own for one node. `rewrite` changes each candidate that the node is given, or drops it. */
export const loopback = (rewrite = (candidate: string): string | undefined => candidate) =>
  class Loopback extends RTCPeerConnection {
    static readonly made: Array<RTCConfiguration> = []
    static readonly open = new Set<Loopback>()
    channel: RTCDataChannel | undefined

    constructor(configuration: RTCConfiguration) {
      // Tests that name servers here check only what is asked for, so none is passed on.
      super({ bindAddress: "127.0.0.1" } as RTCConfiguration)
      Loopback.made.push(configuration)
      Loopback.open.add(this)
    }

    override createDataChannel(label: string, options?: RTCDataChannelInit) {
      const channel = super.createDataChannel(label, options)
      this.channel ??= channel
      return channel
    }

    override async addIceCandidate(init: RTCIceCandidateInit) {
      const candidate = init.candidate?.includes(" 127.0.0.1 ") && rewrite(init.candidate)
      if (candidate) await super.addIceCandidate({ ...init, candidate })
    }

    override close() {
      Loopback.open.delete(this)
      super.close()
    }
  }
