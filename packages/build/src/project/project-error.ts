/** A fault in the scene or its files. The message says what, where and how to fix it, and needs no stack trace. */
export class ProjectError extends Error {
  override name = 'ProjectError'
}
