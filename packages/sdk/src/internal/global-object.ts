declare const dioramaProbe: unknown

/**
 * Makes `globalThis.name` and a bare `name` mean the same, as polyfills, libraries and older scenes expect.
 *
 * Bevy's web build passes a bundle a stand-in as a parameter called `globalThis`, while bare names still lead to the
 * worker's global object. There the parameter is pointed at that object, so the bundle reaches nothing that its bare
 * names did not. The test is by behaviour, since the older web explorer's stand-in does give bare names, and must stay.
 */
export function useGlobalObject(): void {
  const given: Record<string, unknown> = globalThis
  given.dioramaProbe = true
  const isStandIn = typeof dioramaProbe === 'undefined'
  delete given.dioramaProbe
  if (!isStandIn) return
  const actual: Record<string, unknown> = Function('return this')()
  // Only the stand-in has what the host made for the scene, such as `localStorage`.
  for (const name of Object.getOwnPropertyNames(given)) actual[name] ??= given[name]
  // oxlint-disable-next-line no-global-assign -- Here it is the host's parameter.
  ;(globalThis as unknown) = actual
}
