import { writeFileSync } from 'node:fs'
import { openExplorer } from '../support/real-explorer.js'
import { startPreview } from '../support/servers.js'
import {
  agree,
  answersIn,
  ANSWERS_FILE,
  COLOURS,
  createProbeScene,
  formatAnswers,
  recordedAnswers
} from './probes/scene.js'

/** The left, the top, the width and the height of all that has each colour. It runs in the page. */
async function measure([base64, colours]) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]))
  const sheet = new OffscreenCanvas(image.width, image.height).getContext('2d')
  sheet.drawImage(image, 0, 0)
  const { data } = sheet.getImageData(0, 0, image.width, image.height)
  return Object.entries(colours).map(([name, colour]) => {
    const [xs, ys] = [[], []]
    for (let at = 0; at < data.length / 4; at++) {
      if (colour.some((part, i) => Math.abs(data[at * 4 + i] - part * 255) > 6)) continue
      xs.push(at % image.width)
      ys.push(Math.floor(at / image.width))
    }
    if (xs.length === 0) return [name, null]
    const [left, top] = [Math.min(...xs), Math.min(...ys)]
    return [name, [left, top, Math.max(...xs) + 1 - left, Math.max(...ys) + 1 - top]]
  })
}

it('has the real explorer answer the probes as is recorded', async () => {
  const preview = await startPreview(createProbeScene(), ['--skip-type-check'])
  const explorer = await openExplorer(preview.url)
  await explorer.logs(/^started/)
  await explorer.logs(/^(ray|aim|mask)/, explorer.click)
  await explorer.logs(/^done/, explorer.click)
  const boxes = await explorer.page.evaluate(measure, [(await explorer.picture()).toString('base64'), COLOURS])
  const answers = Object.entries({ ...answersIn(explorer.probes()), ...Object.fromEntries(boxes) })
  answers.sort(([a], [b]) => a.localeCompare(b))

  if (process.env.RECORD_PROBES) writeFileSync(ANSWERS_FILE, formatAnswers(Object.fromEntries(answers)))
  const recorded = recordedAnswers()
  expect(answers.map(([name]) => name)).toEqual(Object.keys(recorded))
  expect(answers.filter(([name, answer]) => !agree(name, answer, recorded[name]))).toEqual([])
}, 600_000)
