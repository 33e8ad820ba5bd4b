/** The jest configuration behind `diorama test`, and behind `preset: 'diorama-sdk'`. */
import { fileURLToPath } from 'node:url'
import { ASSET_EXTENSIONS } from './asset-extensions.js'

const here = (name: string): string => fileURLToPath(new URL(`./${name}`, import.meta.url))

export default {
  testEnvironment: here('environment.cjs'),
  resolver: here('resolver.js'),
  dependencyExtractor: here('scene-dependencies.js'),
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node', ...ASSET_EXTENSIONS],
  setupFilesAfterEnv: [here('setup.js')],
  transform: { '\\.(m?[jt]sx?|json)$': here('transform.js') },
  // The SDK and many scene libraries are published as ES modules, which jest cannot load as they are.
  transformIgnorePatterns: [],
  testMatch: ['**/*.test.[jt]s?(x)', '**/*.spec.[jt]s?(x)'],
  collectCoverageFrom: ['src/**/*.{ts,tsx,js,jsx}', '!**/*.d.ts'],
  // A folder that a scene does not deploy, or watch.
  coverageDirectory: '.coverage',
  globals: { DEBUG: true },
  // The scene's time is virtual, so this only has to cover the first build on a slow machine.
  testTimeout: 60_000
}
