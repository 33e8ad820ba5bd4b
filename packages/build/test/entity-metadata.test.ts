import { entityMetadataOf, type SceneJson } from '@diorama/build'

const BASE = { main: 'bin/index.js', scene: { base: '0,0', parcels: ['0,0'] } }
const at = (x: number, more = {}): object => ({ position: { x, y: 0, z: 1 }, ...more })
const DEFAULT = { default: true }
const NO_DEFAULT = { default: false }

it.each([
  ['no list', undefined, undefined],
  ['an empty list', [], []],
  ['unmarked points', [at(1), at(2)], [at(1, DEFAULT), at(2)]],
  ['points that all say false', [at(1, NO_DEFAULT), at(2, NO_DEFAULT)], [at(1, DEFAULT), at(2, NO_DEFAULT)]],
  ['a later default', [at(1), at(2, DEFAULT)], [at(1), at(2, DEFAULT)]]
])('gives explorers no spawn points or a default one, for %s', (_, spawnPoints, expected) => {
  const sceneJson = { ...BASE, spawnPoints } as SceneJson
  const before = JSON.stringify(sceneJson)
  expect(entityMetadataOf(sceneJson).spawnPoints).toEqual(expected)
  expect(JSON.stringify(sceneJson)).toBe(before)
})
