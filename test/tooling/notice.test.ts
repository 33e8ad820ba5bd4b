import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/scenes.js'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')

it('credits each package whose typings are copied', () => {
  const copies = join(ROOT, 'packages/build/dist/official-types')
  const names = readdirSync(copies).flatMap((name) =>
    name.startsWith('@') ? readdirSync(join(copies, name)).map((inner) => `${name}/${inner}`) : name
  )
  expect(names).toContain('@dcl/sdk')
  for (const name of ['@dcl/protocol', ...names]) expect(read('NOTICE')).toContain(name)
})

it('passes on the licences of the libraries in the preview', () => {
  expect(read('packages/preview/dist/www/licences.txt')).toMatch(/=== three \S+ \(MIT\)\s+The MIT License/)
})

it('passes on the licence of a library in the preview that publishes no text', () => {
  expect(read('packages/preview/dist/www/licences.txt')).toMatch(
    /=== yoga-layout \S+ \(MIT\)\s+MIT License\s+Copyright/
  )
})
