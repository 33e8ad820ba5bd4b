/** Texts that show a player `NaN`, `undefined` or `[object Object]`. */
import { quoted } from '../step.js'
import { type FindingKind, ownerOf, withoutNumbers } from './finding.js'

const BROKEN = /\bNaN\b|\bundefined\b|\[object Object]/
/** A scene may show anything while it loads. */
const LOADING_SECONDS = 1

export const brokenTexts: FindingKind = () => ({
  look: (play) =>
    play.players.flatMap((player) =>
      play.viewOf(player).texts.flatMap(({ entity, text }) => {
        const found = BROKEN.exec(text)
        if (!found || !entity.isVisible || play.sceneOf(player).world.seconds < LOADING_SECONDS) return []
        const [value] = found
        const pattern = value.startsWith('[') ? '/\\[object Object]/' : `/\\b${value}\\b/`
        const wordBefore = /\p{L}+(?=\P{L}*$)/u.exec(text.slice(0, found.index))?.[0] ?? ''
        return {
          code: 'broken-text',
          key: `${withoutNumbers(wordBefore)} ${value}`,
          message: `${ownerOf(player)} is shown the text ${quoted(text.slice(Math.max(0, found.index - 40)))}.`,
          title: `shows no ${value}`,
          assertion: [
            `expect(${player}.findAll({ text: ${pattern} }).filter((each) => each.isVisible)).toHaveLength(0)`
          ],
          suggestsNoConnection: true
        }
      })
    )
})
