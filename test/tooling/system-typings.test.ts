import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/scenes.js'

const modulesIn = (path, pattern) =>
  Array.from(readFileSync(join(ROOT, path), 'utf8').matchAll(pattern), ([, name]) => name).sort()

// The compiler notices a missing function. It cannot list the modules that typings declare.
it('checks the host against every ~system module that the official typings declare', () => {
  expect(modulesIn('packages/host/src/system/declared.ts', /^ {2}(\w+): typeof /gm)).toEqual(
    modulesIn('node_modules/@dcl/js-runtime/apis.d.ts', /^declare module "~system\/(\w+)"/gm)
  )
})
