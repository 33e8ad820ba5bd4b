/** Sound, video, text and scrolling, as a test sees them. The files in `media` are two seconds of silence or of red, or a second of a hum. */
import { readFileSync } from 'node:fs'
import { measureMedia } from '@diorama/host/node'
import { InputAction, LoadingState, MediaState, VideoState } from '@diorama/ecs'
import { loadRoom, loadScene, matchers } from '@diorama/testing'
import { gltf, wav } from '../../../test/support/models.js'
import { createScene, SCENE_JSON } from '../../../test/support/scenes.js'

expect.extend(matchers)

const SAMPLES = ['tone.mp3', 'tone.ogg', 'film.mp4', 'film.webm']
const FILES = {
  ...Object.fromEntries(
    [...SAMPLES, 'hum.mp3', 'hum.ogg'].map((name) => [name, readFileSync(new URL(`media/${name}`, import.meta.url))])
  ),
  'ding.wav': wav(1),
  'hum.wav': wav(1, 375),
  'junk.mp3': 'no sound',
  'door.gltf': gltf([{ mesh: 0 }], { clips: [['open', [0, 'scale', [0, 1], [1, 1, 1, 2, 2, 2]]]] })
}

const folderOf = (body, settings = {}) =>
  createScene("export * from './scene'", {
    ...FILES,
    'scene.json': { ...SCENE_JSON, ...settings },
    'src/scene.tsx': `
      import * as ecs from '@dcl/sdk/ecs'
      import { isServer, syncEntity } from '@dcl/sdk/network'
      import ReactEcs, { Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
      import { triggerEmote } from '~system/RestrictedActions'
      const { engine, AudioSource, VideoPlayer } = ecs
      function named(value: string, x = 8) {
        const entity = engine.addEntity()
        ecs.Name.create(entity, { value })
        ecs.Transform.create(entity, { position: { x, y: 1, z: 8 } })
        return entity
      }
      const onPress = (action) => engine.addSystem(() => ecs.inputSystem.isTriggered(1, 1) && action())
      export function main() { ${body} }`
  })
const sceneOf = (body, options?) => loadScene(folderOf(body), options)
const statesOf = (entity, name) => entity.get(name).map(({ state }) => state)

// jest 30.4 fails when two imports of ES modules that share a dependency overlap, so each format's parser is loaded first.
// A user's tests get the kit from outside jest's module system, and never meet this.
beforeAll(async () => {
  for (const name of SAMPLES) await measureMedia(readFileSync(new URL(`media/${name}`, import.meta.url)))
})

it('takes the length of each kind of file from the file, and names one that cannot be played', async () => {
  const sources = [...SAMPLES, 'ding.wav', 'junk.mp3', 'gone.mp3']
  const scene = await sceneOf(`for (const src of ${JSON.stringify(sources)}) VideoPlayer.create(named(src), { src })`)
  const lengths = sources.map((name) => scene.find({ name }).media[0].length)
  // An encoder pads a sound by a few of its frames.
  expect(lengths).toEqual([...[2, 2, 2, 2, 1].map((each) => expect.closeTo(each, 0.3)), undefined, undefined])
  expect(scene.diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"junk.mp3", which cannot be read: .*Save it again as/),
    expect.stringMatching(/"gone.mp3", which is not among the scene's files/)
  ])
  expect(statesOf(scene.find({ name: 'gone.mp3' }), 'VideoEvent')).toEqual([VideoState.VS_ERROR])
})

it('plays a sound for its length at its pitch, tells the scene, and plays it again', async () => {
  const scene = await sceneOf(`
    const bell = named('bell')
    AudioSource.create(bell, { audioClipUrl: 'ding.wav', playing: false, pitch: 2 })
    onPress(() => AudioSource.playSound(bell, 'ding.wav'))
    AudioSource.create(named('far', 100), { audioClipUrl: 'tone.ogg', playing: true, loop: true })`)
  const bell = scene.find({ name: 'bell' })
  expect(() => expect(scene).toHaveHeard('tone')).toThrow(/tone.ogg at 0.00 s, silent or too far away/)
  expect(scene).not.toHaveHeard('ding')
  for (let i = 0; i < 2; i++) {
    await scene.player.tap(InputAction.IA_PRIMARY)
    await scene.advance({ seconds: 0.4 })
    expect(bell).toBePlaying('ding.wav')
    await scene.advance({ seconds: 0.1 })
    expect(bell).toHaveComponent('AudioSource', { playing: false })
  }
  expect(scene).toHaveHeard('ding')
  const { MS_READY, MS_PLAYING } = MediaState
  expect(statesOf(bell, 'AudioEvent')).toEqual([MS_READY, MS_PLAYING, MS_READY, MS_PLAYING, MS_READY])
  await scene.advance({ seconds: 3 })
  expect(scene.find({ name: 'far' })).toBePlaying()
  expect(scene.sounds.map(({ source }) => source)).toEqual(['tone.ogg', 'ding.wav', 'ding.wav'])
})

it('plays a video from its position, pauses it, and takes the length of a URL from the test', async () => {
  const scene = await sceneOf(
    `const film = named('film')
    VideoPlayer.create(film, { src: 'https://example.com/film.mp4', position: 8 })
    VideoPlayer.create(named('live'), { src: 'https://example.com/live.m3u8' })
    onPress(() => (VideoPlayer.getMutable(film).playing = VideoPlayer.get(film).playing === false))`,
    { mediaSeconds: { 'https://example.com/film.mp4': 10 } }
  )
  const last = () => scene.find({ name: 'film' }).get('VideoEvent').at(-1)
  await scene.advance({ ticks: 29 })
  expect(last()).toMatchObject({ state: VideoState.VS_PLAYING, currentOffset: 9, videoLength: 10 })
  await scene.player.tap(InputAction.IA_PRIMARY)
  await scene.advance({ seconds: 5 })
  expect(last().state).toBe(VideoState.VS_PAUSED)
  await scene.player.tap(InputAction.IA_PRIMARY)
  await scene.advance({ seconds: 1 })
  expect(last()).toMatchObject({ state: VideoState.VS_NONE, currentOffset: 10 })
  expect(scene.find({ name: 'live' })).toBePlaying(/live/)
  await expect(sceneOf('', { mediaSeconds: { a: -1 } })).rejects.toThrow('Give a number of 0 or more')
})

it('analyses what an entity plays, and falls silent with it', async () => {
  const scene = await sceneOf(`
    for (const [name, src, mode, volume] of [['raw', 'hum.wav', 0, 1], ['soft', 'hum.wav', 1, 0.5], ['mp3', 'hum.mp3', 0, 1], ['ogg', 'hum.ogg', 0, 1], ['film', 'film.mp4', 0, 1]] as const) {
      const entity = named(name)
      AudioSource.create(entity, { audioClipUrl: src, playing: true, volume })
      ecs.AudioAnalysis.createAudioAnalysis(entity, mode)
    }`)
  const analysisOf = (name) => scene.find({ name }).get('AudioAnalysis')
  await scene.advance({ seconds: 0.5 })
  // The wave peaks at 0.5. Its 375 Hz show as 187.5, which is all in one of the third band's six bins.
  for (const name of ['raw', 'mp3', 'ogg']) expect(analysisOf(name).amplitude).toBeCloseTo(0.5 / Math.SQRT2, 1)
  expect(analysisOf('raw').band2 / ((0.5 * 1024) / 6)).toBeCloseTo(1, 1)
  expect(analysisOf('raw').band3).toBeLessThan(1)
  expect(analysisOf('soft').amplitude).toBeCloseTo(Math.log10(1 + (5 * 0.25) / Math.SQRT2), 2)
  expect(scene.diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"film.mp4", which stays silent/)
  ])
  await scene.advance({ seconds: 1 })
  expect(analysisOf('raw')).toMatchObject({ amplitude: 0, band2: 0 })
})

it('answers AssetLoad for each file', async () => {
  const scene = await sceneOf("ecs.AssetLoad.create(named('all'), { assets: ['door.gltf', 'DING.wav', 'gone.png'] })")
  const events = scene.find({ name: 'all' }).get('AssetLoadLoadingState')
  const { LOADING, FINISHED, NOT_FOUND } = LoadingState
  expect(events.map(({ currentState }) => currentState)).toEqual([
    LOADING,
    LOADING,
    LOADING,
    FINISHED,
    FINISHED,
    NOT_FOUND
  ])
})

it('says which clip and which emote play', async () => {
  const scene = await sceneOf(`
    ecs.GltfContainer.create(named('door'), { src: 'door.gltf' })
    onPress(() => triggerEmote({ predefinedEmote: 'clap' }))`)
  expect(scene.find({ name: 'door' })).toBePlaying('open')
  expect(() => expect(scene.find({ name: 'door' })).toBePlaying('close')).toThrow("but it plays 'open'.")
  await scene.player.tap(InputAction.IA_PRIMARY)
  const other = await scene.join()
  await other.playEmote('wave')
  expect([scene.player.emote, other.emote]).toEqual(['clap', 'wave'])
  await scene.player.setView('third')
  expect(scene.entity(2)).toHaveComponent('CameraMode', { mode: 1 })
})

it('makes room for wrapped text', async () => {
  const label = (value, more = '') => `<Label value="${value}" fontSize={20} ${more} />`
  const scene = await sceneOf(`ReactEcsRenderer.setUiRenderer(() => (
    <UiEntity uiTransform={{ width: 120, flexDirection: 'column' }}>
      ${label('one <b>two</b> three four five')}
      ${label('six seven eight nine ten', 'textWrap="nowrap"')}
      ${label('WWWWWWWWWWWWW')}
      ${label('一二三四五六七')}
    </UiEntity>))`)
  expect([/one/, /six/, /WW/, /一/].map((text) => scene.find({ text }).rect.height / 24)).toEqual([3, 1, 3, 2])
})

it('scrolls a list as far as it goes, and by itself for a click', async () => {
  const scene = await sceneOf(`ReactEcsRenderer.setUiRenderer(() => (
    <UiEntity uiTransform={{ width: 100, height: 100, flexDirection: 'column', overflow: 'scroll' }}>
      {[0, 1, 2, 3, 4].map((i) => <Label key={i} value={'row ' + i} uiTransform={{ height: 50 }} onMouseDown={() => console.log('hit', i)} />)}
    </UiEntity>))`)
  const [first, fourth] = ['row 0', 'row 3'].map((text) => scene.find({ text }))
  const list = scene.entity(first.get('UiTransform').parent)
  expect(fourth).not.toBeVisible()
  await scene.player.click(fourth)
  expect([scene.logs[0].text, list.scroll]).toEqual(['hit 3', { x: 0, y: 100, maxX: 0, maxY: 150 }])
  await scene.player.scrollBy(list, { y: 1000 })
  expect([first.rect.y, first.isVisible]).toEqual([-150, false])
  await expect(scene.player.scrollBy(first, { y: 1 })).rejects.toThrow('does not scroll')
})

it('holds the buttons of a UiInputBinding while its element is pressed', async () => {
  const scene = await sceneOf(`
    ReactEcsRenderer.setUiRenderer(() => <Label value="go" uiTransform={{ width: 50, height: 50 }} />)
    engine.addSystem(() => {
      for (const [entity] of engine.getEntitiesWith(ecs.UiText)) ecs.UiInputBinding.createOrReplace(entity, { actions: [1] })
    })
    onPress(() => console.log('pressed'))`)
  await scene.player.click(scene.find({ text: 'go' }))
  expect([scene.logs.map(({ text }) => text), scene.world.players.held.size]).toEqual([['pressed'], 0])
})

describe('a room with a server', () => {
  const served = (body, settings = {}) =>
    folderOf(body, { authoritativeMultiplayer: true, serverStrict: true, ...settings })

  it('names its first players, says when a name is not synced, and minds no sound that has ended', async () => {
    const room = await loadRoom(
      served(`if (!isServer()) return
        const bell = named('bell')
        AudioSource.create(bell, { audioClipUrl: 'ding.wav', playing: true })
        syncEntity(bell, [AudioSource.componentId])`),
      { players: ['Ada', { user: { displayName: 'Bo' } }] }
    )
    expect(room.clients.map(({ player }) => player.avatar.identity.displayName)).toEqual(['Ada', 'Bo'])
    expect(() => room.clients[0].find({ name: 'bell' })).toThrow('its Name is not synced. Add Name.componentId')
    expect(() => room.clients[0].find({ name: 'gong' })).toThrow(/has a name\.$/)
    await room.advance({ seconds: 2 })
    expect(room.clients[0].find({ component: 'AudioSource' })).not.toBePlaying()
    expect([room.differences(), room.server.refusals]).toEqual([[], []])
  })

  const IMPULSE = 'onPress(() => ecs.Physics.applyImpulseToPlayer({ x: 8, y: 30, z: 0 }))'
  const FORCE = 'onPress(() => ecs.Physics.applyForceToPlayerForDuration(engine.RootEntity, 3, { x: 1, y: 14, z: 0 }))'

  it.each([
    [IMPULSE, undefined, false],
    [IMPULSE, { maxPush: 32 }, false],
    [IMPULSE, { maxPush: 2 }, true],
    [FORCE, undefined, false]
  ])('with %s under the rules %j puts the player back: %s', async (body, serverMovement, isRefused) => {
    const room = await loadRoom(served(body, { serverMovement }), { players: 1, network: { delayMs: [30, 200] } })
    const [{ player }] = room.clients
    await player.tap(InputAction.IA_PRIMARY)
    let highest = 0
    await room.advanceUntil(() => ((highest = Math.max(highest, player.position.y)), player.avatar.isGrounded))
    await room.advance({ seconds: 1 })
    // A whole flight goes above 10 m. One that is refused rises only until the correction arrives.
    expect([room.server.refusals.length > 0, highest > 10]).toEqual([isRefused, !isRefused])
  })
})
