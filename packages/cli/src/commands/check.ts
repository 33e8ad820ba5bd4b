import { basename, resolve } from 'node:path'
import { displayPath, projectsOf, writeAtomically } from '@diorama/build'
import type { CheckOptions } from '../check/evidence.js'
import type { Section } from '../check/page/page.js'
import { type CheckedScene, checkScene, type Report } from '../check/report.js'
import { summaryOf } from '../check/summary.js'
import { plainText } from '../deploy/terminal.js'

interface Options extends CheckOptions {
  dir: string
  strict?: boolean
  all?: boolean
  json?: boolean
  html?: string
}

async function sectionFor(dir: string, { report, evidence }: CheckedScene): Promise<Section> {
  const { drawingsOf } = await import('../check/page/drawings.js')
  const { screenshotsOf } = await import('../check/page/screenshots.js')
  const { title } = Object(evidence?.project.sceneJson.display)
  return {
    title: typeof title === 'string' && title ? title : basename(resolve(dir)),
    report,
    pictures: evidence ? [...(await screenshotsOf(evidence)), ...(await drawingsOf(evidence, report.findings))] : []
  }
}

export async function check(options: Options): Promise<void> {
  const { dir: folder, strict, all, json, html } = options
  const print = json ? console.error : console.log
  const dirs = projectsOf(folder)
  const isWorkspace = dirs[0] !== folder
  const [scenes, sections]: [({ dir: string } & Report)[], Section[]] = [[], []]
  for (const dir of dirs) {
    if (isWorkspace) print('%s%s:', scenes.length > 0 ? '\n' : '', plainText(displayPath(folder, dir)))
    const checked = await checkScene(dir, options)
    print('%s', summaryOf(checked.report, all))
    scenes.push({ dir: displayPath(folder, dir) || '.', ...checked.report })
    if (html) sections.push(await sectionFor(dir, checked))
  }
  if (json) console.log('%s', JSON.stringify(isWorkspace ? { scenes } : scenes[0]))
  if (html) {
    writeAtomically(html, (await import('../check/page/page.js')).pageOf(sections))
    print('Wrote %s.', html)
  }
  const failing = strict ? ['error', 'warning'] : ['error']
  if (scenes.some(({ findings }) => findings.some(({ severity }) => failing.includes(severity)))) process.exitCode = 1
}
