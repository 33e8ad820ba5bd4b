import { locate } from './bin/locate.js'

export default (await import(locate('testing/dist/jest/preset.js'))).default
