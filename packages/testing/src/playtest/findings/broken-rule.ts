/** The author's own rules. */
import { RULES_FILE } from '../rules.js'
import { literal, quoted } from '../step.js'
import { type FindingKind, ownerOf, type Symptom } from './finding.js'

export const brokenRules: FindingKind = ({ rules }) => ({
  async look(play) {
    const symptoms: Symptom[] = []
    for (const player of play.players)
      for (const [name, rule] of Object.entries(rules)) {
        let failure: string | undefined
        try {
          if ((await rule(play.sceneOf(player), play.room)) === false) failure = `does not hold for ${ownerOf(player)}.`
        } catch (error) {
          failure = `threw for ${ownerOf(player)}: ${(error as Error | undefined)?.message ?? error}`
        }
        if (!failure) continue
        symptoms.push({
          code: 'rule',
          key: name,
          message: `The rule ${quoted(name)} ${failure}`,
          title: name,
          imports: [`import rules from '../${RULES_FILE.replace(/\.ts$/, '')}'`],
          assertion: [
            `const rule: Rules[string] = rules[${literal(name)}]`,
            `expect(await rule(${player}, room)).not.toBe(false)`
          ]
        })
      }
    return symptoms
  }
})
