/** Node's globals, for tests that are checked together with their scene. */
/// <reference types="@types/node" />

// Node's timers return objects, and the later of two overloads wins. These keep a scene's timer ids numbers.
declare global {
  function setTimeout(callback: () => void, ms: number): number
  function setInterval(callback: () => void, ms: number): number
}

export {}
