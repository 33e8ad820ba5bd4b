/** Bugs of the kinds that authors make, each as a few edits to an example or a template. */

export interface Plant {
  name: string
  /** From the repository's root. */
  scene: string
  /** The code of the finding that counts as having found it. */
  code: string
  /** Each replaces a text of a file. An empty text stands for the whole of a new file. */
  edits: [file: string, text: string, replacement: string][]
}

const INDEX = 'src/index.ts'
const JSX = 'src/index.tsx'
const TEMPLATES = 'packages/cli/templates'
const SERVER = 'src/server/index.ts'
const PLAYERS = "import { getPlayer, onEnterScene, onLeaveScene } from '@dcl/sdk/players'\n"

/** Edits that put a scene in place of the plain template's. It may call `button(label, x, y, onClick)`. */
const withButtons = (code: string): Plant['edits'] => [
  [
    INDEX,
    '',
    `import { engine, MeshCollider, MeshRenderer, pointerEventsSystem, TextShape, Transform } from '@dcl/sdk/ecs'
    function button(hoverText: string, x: number, y: number, onClick: () => unknown) {
      const entity = engine.addEntity()
      Transform.create(entity, { position: { x, y, z: 8 }, scale: { x: 0.5, y: 0.5, z: 0.5 } })
      MeshRenderer.setBox(entity)
      MeshCollider.setBox(entity)
      pointerEventsSystem.onPointerDown({ entity, opts: { hoverText } }, () => void onClick())
    }
    const sign = engine.addEntity()
    const show = (text: string) => (TextShape.getMutable(sign).text = text)
    ${code}`
  ]
]

export const PLANTS: Plant[] = [
  {
    name: 'dropping what is not held',
    scene: 'examples/lantern',
    code: 'error',
    edits: [
      [INDEX, '!AvatarAttach.deleteFrom(handle)', '!AvatarAttach.get(handle)'],
      [INDEX, 'const feet =', 'AvatarAttach.deleteFrom(handle)\nconst feet =']
    ]
  },
  {
    name: 'take, drop and take again',
    scene: 'examples/lantern',
    code: 'error',
    edits: [
      [INDEX, 'AvatarAttach.createOrReplace(', "Name.create(handle, { value: 'held' })\nAvatarAttach.createOrReplace("]
    ]
  },
  {
    name: 'no cheer for the third goal',
    scene: 'examples/goal',
    code: 'error',
    edits: [[INDEX, '`Goals: ${++goals}`', "`${['Nice', 'Great'][goals].toUpperCase()} ${++goals}`"]]
  },
  {
    name: 'a score that starts undefined',
    scene: 'examples/goal',
    code: 'broken-text',
    edits: [[INDEX, 'let goals = 0', 'let goals!: number']]
  },
  {
    name: 'a timer on a removed entity',
    scene: 'examples/target',
    code: 'error',
    edits: [
      [INDEX, 'let readUpTo = 0', 'let readUpTo = 0\nlet mark = engine.addEntity()'],
      [
        INDEX,
        'const points =',
        `engine.removeEntity(mark)
        const own = (mark = engine.addEntity())
        Transform.create(own, { position: hit.position })
        setTimeout(() => (Transform.getMutable(own).scale = Vector3.Zero()), 800)
        const points =`
      ]
    ]
  },
  {
    name: 'spent shots are only hidden',
    scene: 'examples/target',
    code: 'growth',
    edits: [
      [INDEX, 'const points =', 'Transform.create(engine.addEntity(), { scale: Vector3.Zero() })\nconst points =']
    ]
  },
  {
    name: 'a collider that the pointer misses',
    scene: 'examples/target',
    code: 'unreachable',
    edits: [[INDEX, 'MeshCollider.setPlane(target)', 'MeshCollider.setPlane(target, 2)']]
  },
  {
    name: 'a door that counts only one visitor',
    scene: 'examples/door',
    code: 'error',
    edits: [
      [INDEX, 'if (++visitors === 1) slideTo(OPEN)', 'MeshRenderer.create(mat)\nif (++visitors === 1) slideTo(OPEN)'],
      [INDEX, 'if (--visitors === 0)', 'MeshRenderer.deleteFrom(mat)\nif (--visitors === 0)']
    ]
  },
  {
    name: 'a trail that is never cut',
    scene: 'examples/orbit',
    code: 'growth',
    edits: [
      [INDEX, 'function movePlanets', 'const trail: Vector3[] = []\nfunction movePlanets'],
      [INDEX, 'if (Math.floor(now)', 'trail.push({ ...position })\nif (Math.floor(now)']
    ]
  },
  {
    name: 'a late year has no name',
    scene: 'examples/orbit',
    code: 'error',
    edits: [[INDEX, 'year ${Math.floor(now)}', "year ${Array(40).fill('a')[Math.floor(now)].trim()}"]]
  },
  {
    name: 'the first word of a blank message',
    scene: 'examples/guestbook',
    code: 'error',
    edits: [[JSX, ': ${draft}`', ': ${draft.trim()[0].toUpperCase()}${draft.trim().slice(1)}`']]
  },
  {
    name: 'padding for a long whisper',
    scene: 'examples/guestbook',
    code: 'error',
    edits: [[JSX, ': ${draft}`', ": ${draft}${mood === 2 ? '.'.repeat(80 - draft.length) : ''}`"]]
  },
  {
    name: 'typed text as a pattern',
    scene: 'examples/guestbook',
    code: 'error',
    edits: [
      [
        JSX,
        "setDraft('')\n",
        "if (entries.some(([, { line }]) => new RegExp(draft).test(line))) console.log('Said before.')\nsetDraft('')\n"
      ]
    ]
  },
  {
    name: 'a component left off the list',
    scene: 'examples/garden',
    code: 'disagreement',
    edits: [[JSX, '[Lantern.componentId]', '[Transform.componentId]']]
  },
  {
    name: 'a prize for all six lanterns',
    scene: 'examples/garden',
    code: 'error',
    edits: [
      [JSX, '`Lanterns lit: ${countLit()} of ${LANTERNS}`', "['a', 'b', 'c', 'd', 'e', 'f'][countLit()].toUpperCase()"]
    ]
  },
  {
    name: 'a wall on the server alone',
    scene: 'examples/leaderboard',
    code: 'refused-move',
    edits: [[INDEX, '  buildWall()', '  if (isServer()) buildWall()']]
  },
  {
    name: 'stored scores in another shape',
    scene: 'examples/leaderboard',
    code: 'error',
    edits: [['src/server.ts', "Storage.set('scores', scores)", "Storage.set('scores', JSON.stringify(scores))"]]
  },
  {
    name: 'a greeting for a player who has left',
    scene: 'examples/counter',
    code: 'error',
    edits: [
      [INDEX, 'import { Color4,', "import { getPlayer } from '@dcl/sdk/players'\nimport { Color4,"],
      [
        INDEX,
        'count.value++',
        'if (count.lastPlayer) console.log(getPlayer({ userId: count.lastPlayer })!.name)\ncount.value++'
      ]
    ]
  },
  {
    name: 'a count that goes below zero',
    scene: 'examples/counter',
    code: 'rule',
    edits: [
      [INDEX, 'Count.create(counter)', 'Count.create(counter, { value: 7 })'],
      [INDEX, 'count.value++', 'if (count.value > 0) count.value -= 2'],
      [
        'playtest.rules.ts',
        '',
        "export default { 'the count is never negative': (scene) => scene.findAll({ text: /^-/ }).length === 0 }"
      ]
    ]
  },
  {
    name: 'a player writes what only the server may',
    scene: 'examples/counter',
    code: 'refused-change',
    edits: [
      [
        INDEX,
        "() => room.send('press', {})",
        '() => { for (const [counter] of engine.getEntitiesWith(Count)) Count.getMutable(counter).value++ }'
      ]
    ]
  },
  {
    name: 'a loop that steps over its end',
    scene: `${TEMPLATES}/sdk7`,
    code: 'limit',
    edits: [
      [
        INDEX,
        'Transform.getMutable(cube).position.y += 1',
        'let y = (Transform.getMutable(cube).position.y += 1)\nif (y > 4) while (y !== 0) y -= 2'
      ]
    ]
  },
  {
    name: 'a move that only those present hear of',
    scene: `${TEMPLATES}/peer`,
    code: 'disagreement',
    edits: [
      [INDEX, "import { syncEntity } from '@dcl/sdk/network'", "import { MessageBus } from '@dcl/sdk/message-bus'"],
      [
        INDEX,
        'syncEntity(ball, [Transform.componentId], BALL_ID)',
        "const bus = new MessageBus()\nbus.on('pass', ({ x }) => (Transform.getMutable(ball).position.x = x))"
      ],
      [INDEX, 'position.x = 16 - position.x', "bus.emit('pass', { x: 16 - position.x })"]
    ]
  },
  {
    name: 'a system for each push',
    scene: 'examples/wheels',
    code: 'growth',
    edits: [
      [
        'src/game.ts',
        '(momentum.degreesPerSecond += DEGREES_PER_CLICK)',
        '{ momentum.degreesPerSecond += DEGREES_PER_CLICK; engine.addSystem({ update() { momentum.degreesPerSecond *= 0.999 } }) }'
      ]
    ]
  },
  {
    name: 'the server names a player who has left',
    scene: 'examples/counter',
    code: 'error',
    edits: [
      [INDEX, 'import { Color4,', `${PLAYERS}import { Color4,`],
      [
        INDEX,
        "room.onMessage('press'",
        `onLeaveScene((userId) => {
          if (Count.get(counter).lastPlayer === userId) setTimeout(() => console.log(getPlayer({ userId })!.name), 100)
        })
        room.onMessage('press'`
      ]
    ]
  },
  {
    name: 'a lock of five steps',
    scene: `${TEMPLATES}/sdk7`,
    code: 'error',
    edits: withButtons(`const ORDER = [3, 0, 4, 1, 5]
      let step = 0
      for (let i = 0; i < 6; i++)
        button('Pull', 5 + i, 1, () => {
          step = i === ORDER[step] ? step + 1 : 0
          if (step === ORDER.length) show('Open')
        })`)
  },
  {
    name: 'the right number on a keypad',
    scene: `${TEMPLATES}/sdk7`,
    code: 'error',
    edits: withButtons(`const PIN = '4719'
      let entered = ''
      for (let i = 0; i < 10; i++) button(String(i), 6 + (i % 5), 1 + Math.floor(i / 5), () => (entered += i))
      button('Enter', 11, 1, () => (entered === PIN ? show('Open') : (entered = '')))`)
  },
  {
    name: 'a button far overhead',
    scene: `${TEMPLATES}/sdk7`,
    code: 'unreachable',
    edits: withButtons(`button('Ring', 8, 1, () => console.log('Ding'))
      button('Start', 10, 18, () => console.log('Go'))`)
  },
  {
    name: 'selling the sword that is in hand',
    scene: `${TEMPLATES}/sdk7`,
    code: 'error',
    edits: withButtons(`let coins = 0
      let held = -1
      const bag: { damage: number }[] = []
      button('Mine', 3, 1, () => coins++)
      button('Buy', 5, 1, () => coins >= 8 && ((coins -= 8), bag.push({ damage: 2 })))
      button('Equip', 7, 1, () => (held = bag.length - 1))
      button('Sell', 9, 1, () => bag.pop() && (coins += 4))
      button('Strike', 13, 1, () => held >= 0 && console.log(bag[held].damage))`)
  },
  {
    name: 'a turn in an empty room',
    scene: `${TEMPLATES}/authoritative`,
    code: 'error',
    edits: [
      [
        SERVER,
        "room.onMessage('ring'",
        `let turn = 0
        setInterval(() => {
          const players = [...engine.getEntitiesWith(PlayerIdentityData)]
          if (Score.get(board).rings > 2) console.log(players[turn++ % players.length][1].address)
        }, 3000)
        room.onMessage('ring'`
      ]
    ]
  },
  {
    name: 'a streak that a restart forgets',
    scene: 'examples/leaderboard',
    code: 'error',
    edits: [
      ['src/server.ts', 'const board =', 'const streaks: Record<string, number[]> = {}\nconst board ='],
      [
        'src/server.ts',
        'scores[from] = {',
        'if (score === 1) streaks[from] = []\nif (score > 3) streaks[from].push(score)\nscores[from] = {'
      ]
    ]
  },
  {
    name: 'a marker for each visitor, never removed',
    scene: `${TEMPLATES}/authoritative`,
    code: 'growth',
    edits: [
      [SERVER, 'import { Vector3', `${PLAYERS}import { Vector3`],
      [
        SERVER,
        "room.onMessage('ring'",
        "onEnterScene(() => Transform.create(engine.addEntity()))\nroom.onMessage('ring'"
      ]
    ]
  },
  {
    name: 'the ball follows a player who has left',
    scene: `${TEMPLATES}/peer`,
    code: 'error',
    edits: [
      [INDEX, 'import { Color4,', `${PLAYERS}import { Name as Holder } from '@dcl/sdk/ecs'\nimport { Color4,`],
      [
        INDEX,
        'syncEntity(ball, [Transform.componentId], BALL_ID)',
        `syncEntity(ball, [Transform.componentId, Holder.componentId], BALL_ID)
        engine.addSystem(() => {
          const userId = Holder.get(ball).value
          if (userId !== 'ball') void getPlayer({ userId })!.position
        })`
      ],
      [INDEX, 'position.x = 16', 'Holder.getMutable(ball).value = getPlayer()!.userId\nposition.x = 16']
    ]
  }
]
