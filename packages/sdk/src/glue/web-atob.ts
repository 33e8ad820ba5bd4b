/** The URL parser of `web-globals.ts` calls `atob` as it loads, so this is a file of its own that runs first. */
import { setGlobalPolyfill } from '@diorama/ecs'
import { fromBase64 } from '@diorama/ecs/internal'

const atob = (text: string): string => Array.from(fromBase64(text), (byte) => String.fromCharCode(byte)).join('')

setGlobalPolyfill('atob', atob)
