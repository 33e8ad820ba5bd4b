import { existsSync } from 'node:fs'

const isCheckout = existsSync(new URL('../packages', import.meta.url))

/**
 * A file of one of Diorama's packages, which an installed copy keeps under `dist`.
 * @type {(path: string) => string}
 */
export const locate = (path) =>
  new URL(`../${isCheckout ? 'packages' : 'dist/node_modules/@diorama'}/${path}`, import.meta.url).href
