import type { LimitName } from '@diorama/sandbox'

/** An error that a scene did not catch. */
export interface SceneError {
  /** What was running, such as `system "spin"`. */
  context: string
  message: string
  /** The stack, as places in the author's files, innermost first. */
  frames: string[]
  /** Whether the scene has ended because of it. */
  fatal: boolean
  limit?: LimitName
}

export function withFrames(text: string, frames: string[]): string {
  return [text, ...frames.map((frame) => `    at ${frame}`)].join('\n')
}

export function formatSceneError({ context, message, frames, fatal }: SceneError): string {
  return withFrames(`${fatal ? 'The scene stopped' : 'Error'} in ${context}: ${message}`, frames)
}
