/** `run`, `start` and a plain `build` leave a bundle whose inline source map holds all of the scene's source. */
export function developmentBuildWarnings(path: string, bundle: Uint8Array, remedy: string): string[] {
  return Buffer.from(bundle).includes('//# sourceMappingURL=data:')
    ? [`warning: ${path} is a development build, with the scene's source in it. ${remedy}`]
    : []
}
