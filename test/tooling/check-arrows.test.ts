import { createFolder, execute, ROOT } from '../support/scenes.js'

it('refuses imports that the architecture does not allow', async () => {
  const packages = createFolder({
    'ecs/package.json': { dependencies: { '@diorama/crdt': '*', '@diorama/host': '*' } },
    'ecs/src/index.ts':
      "import '@diorama/crdt'\nexport * from '@diorama/host'\nimport('node:fs')\nimport 'left-pad'\nimport '../../crdt/src/rules.js'"
  })
  const { code, stderr } = await execute(process.execPath, ['--import', 'tsx', 'scripts/check-arrows.ts', packages], {
    cwd: ROOT
  })
  expect([code, stderr.match(/(?<=may not import )\S+(?=: )/g).sort()]).toEqual([
    1,
    ['../../crdt/src/rules.js', '@diorama/host', 'left-pad', 'node:fs']
  ])
})
