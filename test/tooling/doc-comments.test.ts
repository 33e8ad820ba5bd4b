/** The lint of doc comments finds what an editor would show nothing for, and examples that do not compile. */
import { join } from 'node:path'
import { errorsInExamples } from '../../scripts/reference/examples.js'
import { packedProgram } from '../../scripts/reference/packed-program.js'
import { survey } from '../../scripts/reference/undocumented.js'
import { createFolder } from '../support/scenes.js'

let names

beforeAll(() => {
  const dir = createFolder({
    'parts.d.ts': `export declare const Int: number`,
    'index.d.ts': `
      /** An editor does not show this. */
      export * as Parts from './parts'
      export declare function bare(): void
      interface Options {
        speed?: number
        /** Text. */
        height?: number
      }
      /** Text. */
      export declare function open(options: Partial<Options>): void
      /** Text. */
      export declare enum Side {
        Left
      }
      /** Text. */
      export declare class Door {
        shut(): void
        private hinge
        /** @unpublished */
        frame: number
      }
      interface Api {
        /** Text. */
        knock(): void
        ring(): void
      }
      export declare const { knock, ring }: Api
      export {}`
  })
  const entries = [join(dir, 'index.d.ts')]
  names = survey(packedProgram(entries), entries).undocumented.map(({ name }) => name)
})

it.each(['bare', 'Parts', 'Parts.Int', 'open.speed', 'Side.Left', 'Door.shut', 'ring'])('reports %s', (name) => {
  expect(names).toContain(name)
})

it.each(['open', 'open.height', 'knock', 'Door.hinge', 'Door.frame'])('does not report %s', (name) => {
  expect(names).not.toContain(name)
})

it('names the example that does not compile', () => {
  const example = (name, call) => ({ name, text: `\`\`\`ts\nimport { engine } from '@dcl/sdk/ecs'\n${call}\n\`\`\`` })
  expect(errorsInExamples([example('good', 'engine.addEntity()'), example('bad', 'engine.addEntity(1)')])).toEqual([
    'The example of bad, line 2: error TS2554: Expected 0 arguments, but got 1.'
  ])
})
