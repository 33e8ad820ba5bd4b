import type { LimitName } from '@diorama/sandbox'

/** An error that a scene did not catch. */
export interface SceneError {
  /** What was running, such as `system "spin"`. */
  context: string
  /** What went wrong, without the stack. */
  message: string
  /** The stack, as places in the author's files, innermost first. */
  frames: string[]
  /** Whether the scene has ended because of it. */
  fatal: boolean
  /** Which of the sandbox's limits the scene passed, if that was the cause. */
  limit?: LimitName
}

export function withFrames(text: string, frames: string[]): string {
  return [text, ...frames.map((frame) => `    at ${frame}`)].join('\n')
}

export function formatSceneError({ context, message, frames, fatal }: SceneError): string {
  return withFrames(`${fatal ? 'The scene stopped' : 'Error'} in ${context}: ${message}`, frames)
}
