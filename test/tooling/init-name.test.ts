import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { init } from '../../packages/cli/src/commands/init.js'
import { createFolder } from '../support/scenes.js'

const DIORAMA = { name: 'diorama-sdk' }

/** Runs `init` in a folder, or in one below it, and returns a reader of what it wrote. */
function initBeside(files, below = '.') {
  const dir = join(createFolder(files), below)
  const { log } = console
  console.log = () => {}
  try {
    init({ dir, template: 'sdk7' })
  } finally {
    console.log = log
  }
  return (path) => readFileSync(join(dir, path), 'utf8')
}

it.each([
  ['@dcl/sdk', 'it is installed under that name', { 'node_modules/@dcl/sdk/package.json': DIORAMA }, '.'],
  ['@dcl/sdk', 'a folder above has it under that name', { 'node_modules/@dcl/sdk/package.json': DIORAMA }, 'a/b'],
  ['diorama-sdk', '@dcl/sdk is the official one', { 'node_modules/@dcl/sdk/package.json': { name: '@dcl/sdk' } }, '.'],
  ['diorama-sdk', 'there is only a tarball and a lockfile', { 'vendor/sdk.tgz': '', 'pnpm-lock.yaml': '' }, '.']
])('calls Diorama %s when %s', (name, _, files, below) => {
  const read = initBeside(files, below)
  expect(JSON.parse(read('tsconfig.json')).extends).toBe(`${name}/types/tsconfig.ecs7.json`)
  expect(read('src/index.test.ts')).toContain(`from '${name}/test'`)
})
