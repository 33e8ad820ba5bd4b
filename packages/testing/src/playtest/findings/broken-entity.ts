/** Entities that play has left with no usable place. */
import type { Diagnostic, DiagnosticCode } from '@diorama/world'
import type { TestScene } from '../../test-scene.js'
import { literal } from '../step.js'
import { type FindingKind, withoutNumbers } from './finding.js'

const TITLES: Partial<Record<DiagnosticCode, string>> = {
  'invalid-transform': 'keeps every Transform a number',
  'parent-cycle': 'makes no entity its own ancestor'
}

/** A faulty Transform that is mended a tick later harms nobody. */
const lasts = ({ world }: TestScene, { code, entity }: Diagnostic): boolean =>
  code !== 'invalid-transform' || (entity !== undefined && !world.state.isDeleted(entity) && !world.isOn(entity))

export const brokenEntities: FindingKind = () => ({
  look: (play) =>
    [...play.scenes].flatMap(([name, scene]) =>
      scene.diagnostics.flatMap((diagnostic) => {
        const { code, message } = diagnostic
        const title = TITLES[code]
        if (!title || !lasts(scene, diagnostic)) return []
        return {
          code: 'broken-entity',
          key: withoutNumbers(message),
          message,
          title,
          assertion: [`expect(${name}.diagnostics.filter(({ code }) => code === ${literal(code)})).toEqual([])`]
        }
      })
    )
})
