import { currentHost } from '@diorama/ecs/internal'

/** While `player` is set here, a Diorama server gives that address to the scene's console lines and errors. */
const running: { player?: string } = /* @__PURE__ */ currentHost() ?? {}

/** Runs code that is about one player. What it does after an `await` is not covered, since nothing tells of its return. */
export function aboutPlayer(address: string, action: () => void): void {
  const outer = running.player
  running.player = address
  try {
    action()
  } finally {
    running.player = outer
  }
}
