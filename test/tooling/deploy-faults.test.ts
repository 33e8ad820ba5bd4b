/** Runs `deploy` in this process, with no wait between tries, so that a fault can be tried at each of its requests. */
import { format } from 'node:util'
import { jest } from '@jest/globals'
import { createSigner } from '@diorama/server/keys'
import { startContentServer } from '../support/content-server.js'
import { createFolder, SCENE_JSON } from '../support/scenes.js'

const timers = await import('node:timers/promises')
const waitsMs = []
jest.unstable_mockModule('node:timers/promises', () => ({ ...timers, setTimeout: async (ms) => void waitsMs.push(ms) }))
const command = await import('../../packages/cli/src/commands/deploy.js')

const KEY = '1f'.repeat(32)
const OWNER = createSigner(KEY).address
const STRANGER_KEY = '2e'.repeat(32)
const WORLD = 'mine.dcl.eth'
/** The centre of these is no parcel of theirs. */
const HORSESHOE = ['10,10', '11,10', '12,10', '12,11', '12,12', '11,12', '10,12']

const project = (title, parcels, { world = WORLD, files = {} } = {}) =>
  createFolder({
    'scene.json': {
      ...SCENE_JSON,
      display: { title },
      scene: { base: parcels[0], parcels },
      ...(world && { worldConfiguration: { name: world } })
    },
    'bin/index.js': `// ${title}`.padEnd(10_000),
    ...files
  })

let output = ''
beforeEach(() => {
  for (const name of ['log', 'error'])
    jest.spyOn(console, name).mockImplementation((...parts) => (output += `${format(...parts)}\n`))
  jest.spyOn(process.stderr, 'write').mockReturnValue(true)
})
afterEach(() => jest.restoreAllMocks())

/** Resolves to the error's message, if there is one. */
function deploy(content, dir, { key = KEY, ...options } = {}) {
  output = ''
  process.env.DCL_PRIVATE_KEY = key
  return command.deploy({ dir, targetContent: content.url, skipBuild: true, yes: true, ...options }).catch((error) => {
    if (error.name !== 'ProjectError') throw error
    return error.message
  })
}

const titlesIn = (content) => content.scenesOf(WORLD).map(({ metadata }) => metadata.display.title)
const refuse = (response, status, message) => response.writeHead(status).end(JSON.stringify({ message }))
const isUpload = ({ url }) => url.endsWith('/entities')

async function worldWithOldScene() {
  const content = await startContentServer(OWNER)
  await deploy(content, project('old', ['0,0']))
  const [old] = content.scenesOf(WORLD)
  const reset = () => {
    content.clear(WORLD)
    content.place(WORLD, old)
    Object.assign(content, { spawn: '0,0', requests: [], intercept: undefined, losesAnswer: undefined })
  }
  reset()
  return { content, old, reset }
}

const isRemovalOfScene = ({ method, url }) => method === 'DELETE' && url.includes('/scenes/')

const SERVERS = {
  'with room for both scenes': {},
  'whose allowance holds one scene': { allowanceBytes: 15_000 },
  'that cannot remove one scene': { refuses: isRemovalOfScene },
  'with both of those limits': { allowanceBytes: 15_000, refuses: isRemovalOfScene }
}

/** `at` is the number of the request at which the fault begins, and `now` that of the request in hand. */
const FAULTS = {
  'a lost answer': { loses: (now, at) => now === at, isPassing: true },
  'a refusal': { status: (now, at) => now === at && 400 },
  'a lost answer, and then a server that is down': {
    loses: (now, at) => now === at,
    status: (now, at) => now > at && 503
  },
  'a lost answer, and then no more uploads': {
    loses: (now, at) => now === at,
    status: (now, at, request) => now > at && isUpload(request) && 503
  }
}

const SUCCESS = { error: undefined, titles: ['new'], spawn: '10,10' }

/** What a failed deployment must say, for each state in which it can leave the World. */
const failureThatLeaves = (titles, old) =>
  ({
    '': { error: expect.stringContaining(`missing. To put it back: diorama deploy --restore ${old.id}`) },
    old: { error: expect.stringMatching(/has the scenes that it had|does not say what/), spawn: '0,0' },
    new: { error: expect.stringMatching(/The new "new" at .* is deployed|does not say what/) }
  })[titles.toSorted()[0] ?? '']

describe.each(Object.entries(SERVERS))(
  'a scene that moves, on a server %s',
  (_, { allowanceBytes = Infinity, refuses }) => {
    async function setUp() {
      const world = await worldWithOldScene()
      const { content } = world
      content.allowanceBytes = allowanceBytes
      const dir = project('new', HORSESHOE)
      const run = ({ loses, status } = {}, at = 0) => {
        content.requests = []
        content.losesAnswer = (request) => loses?.(content.requests.length, at, request)
        content.intercept = (request, response) => {
          const refusal = refuses?.(request) ? 404 : status?.(content.requests.length, at, request)
          return refusal && refuse(response, refusal, 'No.')
        }
        return deploy(content, dir)
      }
      return { ...world, dir, run }
    }

    it('ends alone in the World, with the spawn on its base, and would survive a kill at every request', async () => {
      const { content, old, run } = await setUp()
      // A kill leaves the World as it is after some request, and the author with what was printed before that.
      const unexplained = []
      const noteState = (now) => {
        if (titlesIn(content).length === 0 && !output.includes(`--restore ${old.id}`)) unexplained.push(now)
      }
      expect(await run({ loses: noteState })).toBeUndefined()
      expect(unexplained).toEqual([])
      expect(titlesIn(content)).toEqual(['new'])
      expect(content.spawn).toBe('10,10')
    })

    it.each(Object.entries(FAULTS))('keeps a scene or says how to, after %s at any request', async (_, fault) => {
      const { content, old, reset, run } = await setUp()
      await run()
      const { requests } = content
      // A fault in the middle of a run of reads leaves the World as one at its end does.
      const steps = requests.flatMap((each, i) =>
        each.startsWith('GET') && requests[i + 1]?.startsWith('GET') ? [] : [i + 1]
      )
      expect(steps.length).toBeGreaterThan(4)
      for (const at of steps) {
        reset()
        const error = await run(fault, at)
        const seen = { at, error, titles: titlesIn(content), spawn: content.spawn }
        expect(seen).toMatchObject(!error || fault.isPassing ? SUCCESS : failureThatLeaves(seen.titles, old))
      }
    })
  }
)

describe('a World', () => {
  it('gets its old scene back when the upload fails after room was made', async () => {
    const { content } = await worldWithOldScene()
    content.allowanceBytes = 15_000
    let uploads = 0
    content.intercept = (request, response) => isUpload(request) && ++uploads === 2 && refuse(response, 400, 'No.')
    expect(await deploy(content, project('new', ['5,5']))).toMatch('has the scenes that it had')
    expect(titlesIn(content)).toEqual(['old'])
  })

  it('loses nothing to a scene that would not fit even alone', async () => {
    const { content } = await worldWithOldScene()
    content.allowanceBytes = 15_000
    const dir = project('new', ['5,5'], { files: { 'large.bin': 'x'.repeat(9000) } })
    expect(await deploy(content, dir)).toMatch(/too big.*\nShrink the scene/)
    expect(content.requests.filter((each) => each.startsWith('DELETE'))).toEqual([])
  })

  it('keeps a scene that someone deployed to the same parcel while an answer was lost', async () => {
    const { content, old } = await worldWithOldScene()
    content.losesAnswer = ({ method }) => {
      if (method === 'DELETE') content.place(WORLD, { ...old, id: 'other', metadata: { display: { title: 'theirs' } } })
      return method === 'DELETE'
    }
    await deploy(content, project('new', ['5,5']))
    expect(titlesIn(content)).toEqual(['new', 'theirs'])
  })

  it('takes an earlier entity back with --restore', async () => {
    const { content, old } = await worldWithOldScene()
    const dir = project('new', ['5,5'])
    await deploy(content, dir)
    expect(await deploy(content, dir, { restore: old.id })).toBeUndefined()
    expect(content.scenesOf(WORLD)).toMatchObject([{ content: old.content, pointers: ['0,0'] }])
  })

  it("refuses to restore bytes that are not the id's, and another World's scene", async () => {
    const { content, old } = await worldWithOldScene()
    const elsewhere = project('new', ['5,5'], { world: 'other.dcl.eth' })
    expect(await deploy(content, elsewhere, { restore: old.id })).toMatch('is no scene of the World other.dcl.eth')
    content.contents.set(old.id, Buffer.from(JSON.stringify({ ...old, content: [] })))
    expect(await deploy(content, project('new', ['5,5']), { restore: old.id })).toMatch('does not have the entity')
  })

  it('names the parcels that a wallet with rights to some of them lacks', async () => {
    const { content } = await worldWithOldScene()
    const { address } = createSigner(STRANGER_KEY)
    const answers = {
      permissions: {
        owner: OWNER,
        permissions: { deployment: { wallets: [address] } },
        summary: { [address]: [{ permission: 'deployment', world_wide: false }] }
      },
      parcels: { total: 1, parcels: ['5,5'] }
    }
    content.intercept = ({ url }, response) => {
      const answer = answers[url.split('?')[0].split('/').at(-1)]
      return answer && response.end(JSON.stringify(answer))
    }
    expect(await deploy(content, project('new', ['5,5', '5,6']), { key: STRANGER_KEY })).toMatch(
      `only some parcels of ${WORLD}: 5,5. Move the scene there, or have the World's owner add 5,6. These may deploy there: ${OWNER}.`
    )
  })

  it('explains the refusal of a contract wallet', async () => {
    const { content } = await worldWithOldScene()
    content.intercept = (request, response) => isUpload(request) && refuse(response, 400, 'ERROR. Missing provider.')
    expect(await deploy(content, project('new', ['5,5']))).toMatch('Sign with an ordinary wallet')
  })
})

describe('Genesis City', () => {
  const inCity = (content, parcels, files) =>
    deploy(content, project('new', parcels, { world: '', files }), { targetContent: `${content.url}/content` })

  it('is asked about over 1,000 parcels in parts', async () => {
    const content = await startContentServer(OWNER)
    const parcels = Array.from({ length: 1024 }, (_, i) => `${i % 32},${i >> 5}`)
    content.place('', { id: 'large', pointers: parcels, metadata: {} })
    expect(await inCity(content, parcels)).toBeUndefined()
    expect(output.match(/^Replace/gm)).toHaveLength(1)
  })

  it('gets no second upload after the answer to one was lost', async () => {
    const content = await startContentServer(OWNER)
    content.losesAnswer = isUpload
    expect(await inCity(content, ['0,0'])).toBeUndefined()
    expect(content.uploads).toHaveLength(1)
  })

  it('is given its 20 seconds between two deployments', async () => {
    const content = await startContentServer(OWNER)
    waitsMs.length = 0
    content.intercept = (request, response) =>
      isUpload(request) &&
      waitsMs.reduce((sum, ms) => sum + ms, 0) < 20_000 &&
      refuse(response, 400, 'Entity rate limited.')
    expect(await inCity(content, ['0,0'])).toBeUndefined()
  })

  it('is sent nothing when the upload would have over 3,000 files', async () => {
    const content = await startContentServer(OWNER)
    const files = Object.fromEntries(Array.from({ length: 2998 }, (_, i) => [`${i}.txt`, String(i)]))
    expect(await inCity(content, ['0,0'], files)).toMatch(
      '3000 files and the entity to send, and a catalyst takes 3000'
    )
    expect(content.uploads).toEqual([])
  })
})
