/**
 * Lets the bundler drop the parts of `@dcl/ecs-math` that a scene does not reach.
 *
 * The library is published as compiled namespaces that use each other, so importing Vector3 would bring in nearly all
 * of it. Here each namespace is loaded as a module of plain functions, which the others import one by one, and as an
 * object of them all, which is what scenes import. The library's version is pinned, and a test compares the two forms.
 *
 * Many of its functions make an empty result and call others to fill it, which costs an interpreter more than their
 * arithmetic does. Those that scenes call most are replaced by the ones in `sdk/fast-math`, which call none.
 */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import type { Plugin } from 'esbuild'
import { SDK_DIR, sdkModuleOf } from './sdk-paths.js'

const MATH_DIR = dirname(createRequire(join(SDK_DIR, 'package.json')).resolve('@dcl/ecs-math'))
const MEMBERS = '?members'
const NAMESPACES = ['Vector3', 'Quaternion', 'Color3', 'Color4', 'Scalar', 'Matrix', 'Plane']

function withFastMembers(members: string, name: string): string {
  const path = join(SDK_DIR, 'src/fast-math', `${name}.ts`)
  if (!existsSync(path)) return members
  const names = readFileSync(path, 'utf8').match(/(?<=^export function )\w+/gm)!
  const replaced = new RegExp(`^    function (${names.join('|')})\\([^]*?^    }$`, 'gm')
  return `${members.replace(replaced, '')}\nimport { ${names.join()} } from ${JSON.stringify(path)}`
}

function toModules(source: string, name: string): { members: string; object: string; names: string[] } {
  const names: string[] = []
  const members = source
    .replace(/^import \{ (\w+) \} from '\.\/\1';$/gm, `import * as $1 from './$1${MEMBERS}';`)
    .replace(`export var ${name};\n(function (${name}) {`, `import * as ${name} from './${name}${MEMBERS}';\n`)
    .replace(`})(${name} || (${name} = {}));`, '')
    .replace(new RegExp(`^    ${name}\\.(\\w+) = (.*);$`, 'gm'), (_, member: string, value: string) => {
      names.push(member)
      return value === member ? `export { ${member} };` : `export const ${member} = ${value};`
    })
  return {
    names,
    members,
    object: `import { ${names.join()} } from './${name}${MEMBERS}'; export const ${name} = { ${names.join()} };`
  }
}

export const isMathImport = (path: string): boolean => sdkModuleOf(path) === 'math' || path.startsWith('@dcl/ecs-math/')

/** The module of a namespace's members, if the name is that of one. */
export function mathMembers(name: string): { path: string; names: string[] } | undefined {
  if (!NAMESPACES.includes(name)) return
  const { names } = toModules(readFileSync(join(MATH_DIR, `${name}.js`), 'utf8'), name)
  return { path: `@dcl/ecs-math/dist/${name}${MEMBERS}`, names }
}

export const mathPlugin: Plugin = {
  name: 'math',
  setup(build) {
    build.onResolve({ filter: /^(\.|@dcl\/ecs-math\/dist)\/\w+(\.js|\?members)?$/ }, ({ path, importer }) => {
      if (path.startsWith('.') && dirname(importer) !== MATH_DIR) return
      const [, name, suffix] = /(\w+)(?:\.js|(\?members))?$/.exec(path)!
      return { path: join(MATH_DIR, `${name}.js`), suffix, sideEffects: false }
    })
    build.onLoad({ filter: /ecs-math[\\/]dist[\\/][A-Z]\w+\.js$/ }, ({ path, suffix }) => {
      const name = basename(path, '.js')
      const { members, object } = toModules(readFileSync(path, 'utf8'), name)
      return { contents: suffix === MEMBERS ? withFastMembers(members, name) : object }
    })
  }
}
