/**
 * Splits `@dcl/ecs-math`, so that the bundler can drop the parts of it that a scene does not reach.
 *
 * The library is published as compiled namespaces that use each other, so importing Vector3 would bring in nearly all
 * of it. Each namespace becomes a module of plain functions, which the others import one by one, and an object of them
 * all, which is what scenes import. The library's version is pinned, and a test compares the two forms.
 *
 * Many of its functions make an empty result and call others to fill it, which costs an interpreter more than their
 * arithmetic does. Those that scenes call most are replaced by the ones in `sdk/fast-math`, which call none.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { writeGenerated } from './write.js'

const LIBRARY = dirname(createRequire(import.meta.url).resolve('@dcl/ecs-math'))
const CREDIT = '// Adapted from @dcl/ecs-math, which is under the Apache License 2.0.'

function withFastMembers(members: string, name: string): string {
  const path = new URL(`../../packages/sdk/src/fast-math/${name}.ts`, import.meta.url)
  if (!existsSync(path)) return members
  const names = readFileSync(path, 'utf8').match(/(?<=^export function )\w+/gm)!
  const replaced = new RegExp(`^    function (${names.join('|')})\\([^]*?^    }$`, 'gm')
  return `import { ${names.join()} } from '../../fast-math/${name}.js'\n${members.replace(replaced, '')}`
}

/** Writes a namespace's two modules, and returns the names of its members. */
function split(name: string, source: string): string[] {
  const names: string[] = []
  const members = source
    .replace(/^import \{ (\w+) \} from '\.\/\1';$/gm, `import * as $1 from './$1-members';`)
    .replace(`export var ${name};\n(function (${name}) {`, `import * as ${name} from './${name}-members';\n`)
    .replace(`})(${name} || (${name} = {}));`, '')
    .replace(new RegExp(`^    ${name}\\.(\\w+) = (.*);$`, 'gm'), (_, member: string, value: string) => {
      names.push(member)
      return value === member ? `export { ${member} };` : `export const ${member} = ${value};`
    })
  writeGenerated('sdk', `math/${name}-members.js`, CREDIT, withFastMembers(members, name))
  writeGenerated(
    'sdk',
    `math/${name}.js`,
    `import { ${names} } from './${name}-members'`,
    `export const ${name} = { ${names} }`
  )
  return names
}

export function generateMath(): void {
  const members: Record<string, string[]> = {}
  for (const file of readdirSync(LIBRARY).filter((each) => each.endsWith('.js'))) {
    const source = readFileSync(join(LIBRARY, file), 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '')
    if (/^[A-Z]/.test(file)) members[basename(file, '.js')] = split(basename(file, '.js'), source)
    else writeGenerated('sdk', `math/${file}`, CREDIT, source)
  }
  writeGenerated(
    'build',
    'math-members.ts',
    `export const MATH_MEMBERS: Record<string, string[]> = ${JSON.stringify(members)}`
  )
}
