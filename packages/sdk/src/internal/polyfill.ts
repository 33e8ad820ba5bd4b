import { getGlobal } from '@diorama/ecs'

/**
 * Sets globals that work only with each other, unless the host has every one of them. Native Bevy has `setInterval` and
 * no `clearInterval`, and a `clearInterval` of ours could not stop a timer of the host's.
 */
export function polyfillTogether(group: object): void {
  if (Object.keys(group).some((name) => !getGlobal(name))) Object.assign(globalThis, group)
}
