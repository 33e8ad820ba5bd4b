import { loadScene, matchers } from '@diorama/testing'
import { built, createFolder } from './scenes.js'

expect.extend(matchers)

export const OLD_SCENE_JSON = {
  main: 'bin/game.js',
  scene: { base: '2,3', parcels: ['2,3'] },
  spawnPoints: [{ position: { x: 8, y: 0, z: 4 } }]
}

export const oldProject = (files) =>
  createFolder({
    'scene.json': OLD_SCENE_JSON,
    'tsconfig.json': {
      compilerOptions: { outFile: './bin/game.js', allowJs: true },
      include: ['src/**/*.ts'],
      extends: './node_modules/decentraland-ecs/types/tsconfig.json'
    },
    ...files
  })

export async function loadOld(dir, options = {}) {
  const scene = await loadScene(await built(dir), { bundle: 'bin/game.js', ...options })
  return Object.assign(scene, {
    named: (name) => scene.find({ name }),
    lines: () => scene.logs.map(({ text }) => text),
    /** Goes on to the scene's next `yield`. */
    async next() {
      await scene.player.tap(13)
      await scene.advance({ ticks: 2 })
    }
  })
}

/** The function runs as a scene's top level. `add` makes an entity and puts it in the engine. */
export const classScene = (story, files = {}, options = {}) =>
  loadOld(
    oldProject({
      'src/game.ts': `
        function add(name, ...components) {
          const entity = new Entity(name)
          for (const component of components) entity.addComponent(component)
          return engine.addEntity(entity)
        }
        const at = (x, y, z) => new Transform({ position: new Vector3(x, y, z) })
        const story = (${story})()
        story?.next()
        Input.instance.subscribe('BUTTON_DOWN', ActionButton.ACTION_6, false, () => void story.next())`,
      ...files
    }),
    options
  )
