import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { classScene, OLD_SCENE_JSON, oldProject } from '../support/old-scenes.js'
import { built, createFolder, createScene, diorama, runScene } from '../support/scenes.js'

it('runs every included file, with the globals and the imports of the old compiler', async () => {
  const { lines, code } = await runScene(
    oldProject({
      'src/door.ts': 'class Door extends Entity { id = 7 }\nlet width = 1',
      'src/game.ts': "log('game', new Door().id, ++width)",
      'src/index.ts': "export const main = () => log('not SDK7')",
      'src/parts/name.ts': "export const NAME = 'ada'",
      'src/rooms/hall.ts': `import { NAME } from 'parts/name'
        import { getUserData } from '@decentraland/Identity'
        import { getParcel } from '@decentraland/ParcelIdentity'
        import { movePlayerTo } from '@decentraland/RestrictedActions'
        executeTask(async () => {
          await movePlayerTo(new Vector3(1, 0, 1))
          log(NAME, (await getUserData()).displayName, (await getParcel()).land.sceneJsonData.scene.base)
        })`,
      'tools/deploy.ts': "throw new Error('not included')"
    })
  )
  expect([code, lines]).toEqual([0, ['game 7 2', 'ada Player 1 2,3']])
})

it('runs a file that game.ts imports, and that imports it in turn, first', async () => {
  const { lines } = await runScene(
    oldProject({
      'src/door.ts': "import { doors } from './game'\nexport class Door { count = doors.push(this) }",
      'src/game.ts': "import { Door } from './door'\nexport const doors: Door[] = []\nlog(new Door().count)"
    })
  )
  expect(lines).toEqual(['1'])
})

it('takes a library that is an ES5 AMD module, and extends Entity', async () => {
  const { lines } = await runScene(
    oldProject({
      'node_modules/lamps/index.js': `define("lamps",["exports","@decentraland/EnvironmentAPI"],(function(e,n){
        e.Lamp=function(t){function l(){var r=t.call(this,"lamp")||this;return r.addComponent(new BoxShape),r}
        return l.__proto__=t,l.prototype=Object.create(t.prototype),l.prototype.constructor=l,l.prototype.check=n.isPreviewMode,l}(Entity)}))`,
      'node_modules/lamps/index.d.ts':
        '/// <reference types="dcl" />\n/// <reference types="env" />\nexport class Lamp extends Entity { check(): Promise<boolean> }',
      'src/game.ts': `import { Lamp } from 'lamps'
        const lamp = new Lamp()
        lamp.check().then((isPreview) => log(lamp.name, lamp.hasComponent(BoxShape), isPreview))`
    })
  )
  expect(lines).toEqual(['lamp true true'])
})

it.each([
  [{ 'src/game.ts': "new Transform().position.x = 'far'" }, /src\/game.ts:1:1: error TS2322/],
  [{ 'src/game.ts': "import '@decentraland/Quests'" }, /no module "@decentraland\/Quests". Use a ~system module/],
  [{}, /There is no src\/game.ts/],
  [{ 'scene.json': { ...OLD_SCENE_JSON, main: 'scene.xml' } }, /scene.json:2: a static scene is not supported/],
  [
    { 'scene.tsx': "import { createElement } from 'decentraland-api'\nexport default <box scale='big' />" },
    /scene.tsx:2.*TS2322/
  ]
])('refuses %j', async (files, message) => {
  expect(await diorama('build', '--dir', oldProject(files))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message)
  })
})

it('leaves an SDK7 scene as it is, though it has a game.ts and no runtimeVersion', async () => {
  const dir = await built(
    createScene('export function main() {}', { 'scene.json': OLD_SCENE_JSON, 'src/game.ts': 'new Entity()' })
  )
  expect(readFileSync(join(dir, 'bin/game.js'), 'utf8')).not.toMatch(/legacy|ecs-math-classes/)
})

it.each(['class', 'scriptable'])('writes a %s starter scene that builds and passes its test', async (template) => {
  const dir = createFolder()
  await diorama('init', '--dir', dir, '--template', template)
  expect(await diorama('build', '--dir', dir)).toMatchObject({ code: 0, stderr: '' })
  expect(await diorama('test', '--dir', dir, '--type-check')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 passed')
  })
})

it('takes `preview` for `start`', async () => {
  expect((await diorama('preview', '--help')).stdout).toContain('diorama start|preview')
})

describe('an import cycle', () => {
  const cycle = (bell, tower) =>
    oldProject({
      'src/bell.ts': `import { height } from './tower'\nexport class Bell { top = () => height }\nlog('bell'${bell})`,
      'src/game.ts': "import { Bell } from './bell'\nlog('game', new Bell().top())",
      'src/tower.ts': `import { Bell } from './bell'\nexport const height = [9][0]\nexport const cast = () => new Bell()\nlog('tower'${tower})`
    })

  it('starts with the module by which it was entered, as on the old loader', async () => {
    expect((await runScene(cycle('', ', !!cast()'))).lines).toEqual(['bell', 'tower true', 'game 9'])
  })

  it('runs as ES modules do where only that order works', async () => {
    expect((await runScene(cycle(', height', ''))).lines).toEqual(['tower', 'bell 9', 'game 9'])
  })
})

it('runs the scripts in "files" with no module system, so that they set their globals', async () => {
  const { lines } = await runScene(
    oldProject({
      'tsconfig.json': {
        files: ['node_modules/dice/dice.js'],
        include: ['src'],
        extends: 'decentraland-ecs/types/tsconfig.json'
      },
      'node_modules/dice/dice.js':
        "var SIDES = 6; (function (root) { if (typeof module === 'object') module.exports = 1; else root.DICE = 2 })(this)",
      'src/start.ts': 'declare const DICE: number, SIDES: number\nlog(DICE * SIDES)'
    })
  )
  expect(lines).toEqual(['12'])
})

it('has an XMLHttpRequest', async () => {
  const ask = () => {
    for (const url of ['https://a.test/join', 'https://a.test/down', 'https://a.test/late']) {
      const request = new XMLHttpRequest()
      request.open('post', url)
      request.setRequestHeader('X-Room', 'hall')
      request.responseType = 'json'
      request.addEventListener('load', () =>
        log(request.status, request.response.seat, request.getResponseHeader('X-Id'))
      )
      request.onerror = request.onabort = ({ type }) => log(type, request.readyState, request.status)
      request.send('ada')
      if (url.endsWith('late')) request.abort()
    }
  }
  const answer = ({ method, headers, body }) => ({
    status: 201,
    headers: { 'x-id': '7' },
    body: JSON.stringify({ seat: [method, headers['x-room'], body].join() })
  })
  const scene = await classScene(ask, {}, { fetch: { 'https://a.test/join': answer, 'https://a.test/late': answer } })
  await scene.advance({ ticks: 3 })
  expect(scene.lines().sort()).toEqual(['201 POST,hall,ada 7', 'abort 4 0', 'error 4 0'])
})

it('builds what only the official typings accept, and an unused import of a package that is not there', async () => {
  const source = `import { isToken } from '../node_modules/typescript/lib/typescript'
    type Awaited<T> = T
    const watcher: ObservableComponentSubscription = () => {}
    log(new UIValue('5%').toString(), typeof watcher)`
  const { lines, code } = await runScene(oldProject({ 'src/game.ts': source }))
  expect([code, lines]).toEqual([0, ['5% function']])
})

it('gives a ScriptableScene what its bundler and its lib did, though it has a src/index.tsx', async () => {
  const dir = createFolder({
    'scene.json': { ...OLD_SCENE_JSON, main: 'scene.js' },
    'tsconfig.json': { compilerOptions: { strict: true, baseUrl: '.', lib: ['es2017', 'dom'] } },
    'server/index.ts': 'const notPartOfTheScene: number = ""',
    'node_modules/greet/index.js': "require('assert').ok(process.env); module.exports = (name) => 'hi ' + name",
    'node_modules/greet/index.d.ts':
      'declare function greet(name: string): string\ndeclare namespace greet {}\nexport = greet',
    'src/index.tsx': 'export const colour = "red"',
    'scene.tsx': `import { createElement, inject, ScriptableScene, UserIdentity, WebWorkerTransport } from 'metaverse-api'
      import { setTimeout } from 'timers'
      import * as greet from 'greet'
      import { colour } from 'src/index'
      class Sign extends ScriptableScene {
        @inject('Identity') identity: UserIdentity | null = null
        async sceneDidMount() {
          this.eventSubscriber.on('own', (a, b) => console.info(a, b))
          const { displayName } = (await this.identity!.getUserData())!
          setTimeout(() => this.eventSubscriber.emit('own', greet(displayName), Buffer.from('é').length), 50)
        }
        async render() { return <scene><box id="sign" color={colour} /></scene> }
      }
      new Sign(WebWorkerTransport(self))`
  })
  const { lines, code, entities } = await runScene(dir)
  expect([code, lines]).toEqual([0, ['hi Player 1 2']])
  expect(JSON.stringify(entities)).toContain('"albedoColor":{"r":1,"g":0,"b":0')
})

it('says so when a scene has nothing to run', async () => {
  const { code, stderr } = await diorama(
    'build',
    '--dir',
    createScene('export function start(size = 2) { return size }')
  )
  expect([code, stderr]).toEqual([0, expect.stringContaining('nothing to run')])
})
