/** The smaller modules of the SDK, each in the real sandbox. */
import { loadScene, matchers } from '@diorama/testing'
import { TextDecoder as Decoder, TextEncoder as Encoder } from '@diorama/sdk/text-codec'
import { deepCloseTo } from '@diorama/sdk/testing/assert'
import fc from 'fast-check'
import { createScene, diorama } from '../support/scenes.js'

expect.extend(matchers)

const lines = (scene) => scene.logs.map(({ text }) => text)

it('finds a player in any letter case, and tells of one who has no profile', async () => {
  const scene = await loadScene(
    createScene(`
      import { engine, PlayerIdentityData } from '@dcl/sdk/ecs'
      import { getPlayer, onEnterScene, onLeaveScene } from '@dcl/sdk/players'
      export function main() {
        onEnterScene(({ userId }) => console.log('enter', JSON.stringify(getPlayer({ userId: userId.toUpperCase() })?.name)))
        onLeaveScene((userId) => console.log('leave', userId))
        PlayerIdentityData.create(engine.addEntity(), { address: '0xbare', isGuest: true })
      }`)
  )
  await (await scene.join({ name: 'Bo', address: '0xb0' })).leave()
  await scene.advance({ seconds: 6 })
  expect(lines(scene)).toEqual(['enter "Player 1"', 'enter "Bo"', 'leave 0xb0', 'enter ""'])
})

it("reports a bus listener's error, and still calls the others", async () => {
  const scene = await loadScene(
    createScene(`
      import { MessageBus } from '@dcl/sdk/message-bus'
      const bus = new MessageBus()
      bus.on('ring', () => { throw new Error('deaf') })
      bus.on('ring', (value, sender) => console.log(value.times, sender))
      bus.on('other', () => console.log('wrong'))
      export const main = () => bus.emit('ring', { times: 2 })`),
    { allowErrors: true }
  )
  expect([lines(scene), scene.errors]).toMatchObject([
    ['2 self'],
    [{ context: 'the listener for "ring"', message: 'deaf' }]
  ])
  expect(scene).toHaveCalled('send', { message: '{"message":"ring","payload":{"times":2}}' })
})

it('feeds the older observables', async () => {
  const scene = await loadScene(
    createScene(`
      import * as events from '@dcl/sdk/observables'
      events.onSceneReadyObservable.add(() => console.log('ready'))
      events.onRealmChangedObservable.add(({ serverName }) => console.log(serverName))
      events.onPlayerConnectedObservable.addOnce(({ userId }) => console.log('once', userId.slice(-1)))
      events.onLeaveSceneObservable.add(({ userId }) => console.log('left', userId.slice(-1)))`)
  )
  await (await scene.join()).leave()
  expect(lines(scene).sort()).toEqual(['LocalPreview', 'left 2', 'once 1', 'ready'])
})

it('records wallet calls, which fail clearly unless stubbed', async () => {
  const dir = createScene(`
    import { createEthereumProvider } from '@dcl/sdk/ethereum-provider'
    import { getPlatform } from '@dcl/sdk/platform'
    import { OpenExplorerUiResult } from '~system/RestrictedActions'
    export const main = () => createEthereumProvider().sendAsync({ jsonrpc: '2.0', id: 1, method: 'eth_chainId', params: [] },
      (error, answer) => console.log(getPlatform(), OpenExplorerUiResult.OPENED, error?.message ?? answer.result))`)
  const plain = await loadScene(dir)
  expect(lines(plain)).toEqual(['desktop 1 sendAsync is not available: this host has no wallet.'])
  expect(plain).toHaveCalled('sendAsync', { method: 'eth_chainId', jsonParams: '[]' })
  const stubs = {
    sendAsync: () => ({ jsonAnyResponse: '{"result":"0x1"}' }),
    getExplorerInformation: () => ({ platform: 'mobile' })
  }
  expect(lines(await loadScene(dir, { stubs }))).toEqual(['mobile 1 0x1'])
})

it('gives libraries that import react the same hooks', async () => {
  const dir = createScene("import './ui'", {
    'node_modules/react/index.js': "throw new Error('a second React')",
    'node_modules/clock/index.js':
      "import { useRef } from 'react'\nexport const useRenders = () => ++useRef(0).current",
    'node_modules/clock/index.d.ts': 'export function useRenders(): number',
    'src/ui.tsx': `import ReactEcs, { Label, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
        import { useRenders } from 'clock'
        import type { FC } from 'react'
        const Count: FC<{ word: string }> = ({ word }) => [<Label value={word + ' ' + useRenders()} />]
        ReactEcsRenderer.setUiRenderer(() => <><Count key="a" word="render" /></>)`
  })
  expect(await diorama('build', '--dir', dir)).toMatchObject({ code: 0 })
  const scene = await loadScene(dir)
  expect(scene.find({ text: 'render 2' })).toBeVisible()
})

it("encodes and decodes text as the web's classes do, in pieces too", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)) }),
      fc.string({ unit: 'binary' }),
      (a, b) => {
        expect([...new Encoder().encode(a + b)]).toEqual([...new TextEncoder().encode(a + b)])
      }
    )
  )
  const byte = fc.constantFrom(0x41, 0x80, 0x9f, 0xa0, 0xbb, 0xbf, 0xc0, 0xc3, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xff)
  fc.assert(
    fc.property(fc.array(fc.array(byte, { maxLength: 4 })), (pieces) => {
      const decoder = new Decoder()
      const text =
        pieces.map((piece) => decoder.decode(Uint8Array.from(piece), { stream: true })).join('') + decoder.decode()
      expect(text).toBe(new TextDecoder().decode(Uint8Array.from(pieces.flat())))
    }),
    { numRuns: 1000 }
  )
  expect(() => new Decoder('utf-8', { fatal: true }).decode(Uint8Array.of(0xff))).toThrow('not valid UTF-8')
})

it.each([
  [{ x: Math.fround(8.1) }, { x: 8.1 }, true],
  [Math.fround(1234.567), 1234.567, true],
  [{ a: undefined }, {}, true],
  [8.1, 8.1001, false],
  [Infinity, 1, false],
  ['1', 1, false],
  [[1], [1, undefined], false],
  [new Set([1]), new Set([2]), false]
])('compares %j with %j as %s in scene tests', (actual, expected, verdict) => {
  expect(deepCloseTo(actual, expected)).toBe(verdict)
})

it('runs tests written for @dcl/sdk/testing under diorama test, and leaves them out of production', async () => {
  const tests = `
    import { engine, Transform } from '@dcl/sdk/ecs'
    import { test } from '@dcl/sdk/testing'
    import { assertEquals } from '@dcl/sdk/testing/assert'
    test('moves the camera', function* ({ setCameraTransform }) {
      yield setCameraTransform({ position: { x: 1, y: 2.1, z: 3 }, rotation: { x: 0, y: 0, z: 0, w: 1 } })
      assertEquals(Transform.get(engine.CameraEntity).position.y, 2.1)
    })
    test('fails', async () => assertEquals(1, 2))
    test('hangs', function* () { for (;;) yield })`
  const dir = createScene("import './camera.test'", { 'src/camera.test.ts': tests })
  expect(await diorama('test', '--dir', dir)).toMatchObject({
    code: 1,
    stderr: expect.not.stringContaining('FAIL'),
    stdout: expect.stringMatching(
      /\n✓ moves the camera\n✕ fails\n.*got 1, expected 2\n✕ hangs\n.*did not finish.*\nTests inside the scene: 1 passed, 2 failed/
    )
  })
  await diorama('build', '--dir', dir, '--production')
  expect(await loadScene(dir, { bundle: 'bin/index.js' })).not.toHaveCalled('plan')
})

it('gives the command that installs a missing package', async () => {
  expect(await diorama('build', '--dir', createScene("import 'absent'"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('npm install absent')
  })
})
