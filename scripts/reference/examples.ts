/** Compiles the `@example` blocks of doc comments, all in one run of the native compiler. */
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import ts from 'typescript'
import { ENTRIES, ROOT } from './entries.js'
import type { Part } from './undocumented.js'

export interface Example {
  /** What the example is about, such as `engine.addEntity`. */
  name: string
  text: string
}

const FENCED = /^```(tsx?)\n([^]*)\n```$/

export function examplesOf(parts: Part[]): Example[] {
  return parts.flatMap(({ name, declaration }) =>
    ts
      .getJSDocTags(declaration)
      .filter(({ tagName }) => tagName.text === 'example')
      .map(({ comment }) => ({ name, text: (ts.getTextOfJSDocComment(comment) ?? '').replaceAll('\r', '').trim() }))
  )
}

/** Each example is a file of its own, with its own imports, under the options that scenes get. */
export function errorsInExamples(examples: Example[]): string[] {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-examples-'))
  try {
    const errors: string[] = []
    for (const [i, { name, text }] of examples.entries()) {
      const [, extension, code] = FENCED.exec(text) ?? []
      if (code) writeFileSync(join(dir, `${i}.${extension}`), code)
      else errors.push(`The example of ${name} must be one block between \`\`\`ts or \`\`\`tsx and \`\`\`.`)
    }
    const config = {
      extends: join(ROOT, 'packages/sdk/types/tsconfig.ecs7.json'),
      compilerOptions: {
        moduleDetection: 'force',
        paths: Object.fromEntries(Object.entries(ENTRIES).map(([name, file]) => [name, [file]])),
        types: []
      },
      files: ['@dcl/js-runtime', '@types/jest'].map((name) => join(ROOT, 'node_modules', name, 'index.d.ts')),
      include: ['*']
    }
    writeFileSync(join(dir, 'tsconfig.json'), JSON.stringify(config))
    const tsc = join(ROOT, 'node_modules/typescript7/bin/tsc')
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc], { cwd: dir, encoding: 'utf8' })
    if (status === 0) return errors
    const place = (_: string, i: string, line: string): string => `The example of ${examples[+i].name}, line ${line}`
    return [...errors, (stdout + stderr).trim().replace(/^(\d+)\.tsx?\((\d+),\d+\)/gm, place)]
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
