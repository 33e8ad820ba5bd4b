export default {
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts', '<rootDir>/test/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/.cache/', '<rootDir>/dist/', '/templates/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/scripts/jest-transform.js' },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
  testEnvironmentOptions: { customExportConditions: ['diorama-source', 'node'] },
  setupFiles: ['<rootDir>/test/support/seed-property-tests.ts'],
  // Many tests wait for other processes, so no core is kept back.
  maxWorkers: '100%',
  testTimeout: 60_000
}
