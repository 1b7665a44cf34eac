/** A small disk that a test can fill. */
import { execFileSync, spawnSync } from "node:child_process"
import { appendFileSync, mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

/** It is a tmpfs if this process may mount one, and otherwise a plain folder that cannot be filled. */
export const makeDisk = () => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-disk-"))
  const canFill = spawnSync("mount", ["-t", "tmpfs", "-o", "size=64m", "tmpfs", folder]).status === 0
  const ballast = join(folder, "ballast")
  const piece = new Uint8Array(2 ** 20)
  return {
    folder,
    canFill,
    /** Takes all the space that is free now. */
    fill: () => {
      try {
        while (canFill) appendFileSync(ballast, piece)
      } catch (error) {
        if (error.code !== "ENOSPC") throw error
      }
    },
    free: () => rmSync(ballast),
    remove: () => {
      if (canFill) execFileSync("umount", ["--lazy", folder])
      rmSync(folder, { recursive: true, force: true })
    }
  }
}
