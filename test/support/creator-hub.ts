/**
 * Does to a project what the Creator Hub does, by the facts of its source at commit 7bf1769. Electron is not run. In its
 * place, each process is told that its program is one which, like the Hub, exits at once unless it is asked to be Node.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { Authenticator } from '@dcl/crypto'
import { createUnsafeIdentity } from '@dcl/crypto/dist/crypto.js'
import { createFolder, writeFiles } from './scenes.js'
import { afterTest, until } from './servers.js'

const FAILURE = /CliError|error:/i

/** The Hub's main process, as far as publishing goes. It stops the linker when its input ends. */
const PUBLISHER = `
  const [folder, ...args] = process.argv.slice(2)
  const load = (path) => import(require('node:url').pathToFileURL(require('node:path').join(folder, path)))
  load('dist/components/index.js')
    .then(async ({ initComponents }) => (await load('dist/run-command.js')).runSdkCommand(await initComponents(), 'deploy', args))
    .then(({ stop }) => (console.log('HUB listening'), process.stdin.resume().on('end', stop)), (error) => console.log('HUB failed ' + JSON.stringify(error.message)))`

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** An author who has signed in, and whose wallet has let a key of the Hub's act for it. */
export async function signIn() {
  const [wallet, key] = [createUnsafeIdentity(), createUnsafeIdentity()]
  const identity = await Authenticator.initializeAuthChain(wallet.address, key, 60, async (text) =>
    Authenticator.createSignature(wallet, text)
  )
  return { address: wallet.address.toLowerCase(), sign: (text) => Authenticator.signPayload(identity, text) }
}

export function openInHub(dir, { hasExplorer = true } = {}) {
  const desk = createFolder()
  const opener = `#!/bin/sh\ncase "$1" in decentraland:*) ${hasExplorer} || exit 3;; esac\necho "$1" >> '${desk}/opened'\n`
  writeFiles(desk, {
    app: `#!/bin/sh\n[ -n "$ELECTRON_RUN_AS_NODE" ] && exec '${process.execPath}' "$@"\nexit 0\n`,
    'as-app.cjs': `process.execPath = ${JSON.stringify(join(desk, 'app'))}; process.versions.electron = '40.0.0'`,
    'publisher.cjs': PUBLISHER,
    'xdg-open': opener,
    open: opener
  })
  for (const name of ['app', 'xdg-open', 'open']) chmodSync(join(desk, name), 0o755)
  const env = {
    ...process.env,
    PATH: `${desk}:${process.env.PATH}`,
    NODE_OPTIONS: `--require "${join(desk, 'as-app.cjs')}"`
  }
  const commands = join(dir, 'node_modules/@dcl/sdk-commands')
  const textOf = (path) => readFileSync(join(commands, path), 'utf8')

  function start(script, args) {
    const child = spawn(process.execPath, [script, ...args], { cwd: dir, env })
    const pieces = []
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (bytes) => pieces.push(String(bytes)))
    const closed = once(child, 'close').then(([code]) => code)
    const stop = () => (child.kill('SIGTERM'), closed)
    afterTest(stop)
    /** The Hub tests each piece of output by itself. */
    async function waitFor(wanted, failure = FAILURE) {
      const piece = await until(() => pieces.find((each) => wanted.test(each) || failure.test(each)))
      if (!wanted.test(piece)) throw new Error(piece)
      return piece
    }
    return { child, pieces, closed, stop, waitFor }
  }
  const run = (...args) => start(join(commands, JSON.parse(textOf('package.json')).bin['sdk-commands']), args)

  return {
    run,
    opened: () =>
      existsSync(join(desk, 'opened')) ? readFileSync(join(desk, 'opened'), 'utf8').trim().split('\n') : [],
    async preview(...flags) {
      const optional = /["']--asset-bundles["']/.test(textOf('dist/commands/start/index.js')) ? ['--asset-bundles'] : []
      const preview = run(
        'start',
        '--explorer-alpha',
        '--hub',
        ...optional,
        '--skip-auth-screen',
        '--offline',
        '--port',
        '0',
        ...flags
      )
      const piece = await preview.waitFor(/decentraland:\/\//)
      const parameters = new URLSearchParams(/decentraland:\/\/(\S*)/.exec(piece)[1])
      return { ...preview, parameters, lacksExplorer: piece.includes('Decentraland Desktop Client failed with') }
    },
    async previewOnWeb() {
      const preview = run('start', '--bevy-web', '--skip-auth-screen', '--offline', '--port', '0')
      await preview.waitFor(/Preview server is now running/i)
      return { ...preview, url: /https?:\/\/\S*bevy-web\S*/i.exec(preview.pieces.join(''))[0] }
    },
    async publish(author, ...target) {
      const port = await freePort()
      const features = ['--programmatic', '--multi-scene'].filter((flag) =>
        textOf('dist/commands/deploy/index.js').includes(flag)
      )
      const flags = [
        '--dir',
        dir,
        '--no-browser',
        '--port',
        String(port),
        ...target,
        ...features,
        '--yes',
        '--language',
        'en'
      ]
      const hub = start(join(desk, 'publisher.cjs'), [commands, ...flags])
      await hub.waitFor(/HUB listening/, /HUB failed/)
      const api = `http://localhost:${port}/api`
      const [info, files] = await Promise.all(
        ['info', 'files'].map(async (route) => (await fetch(`${api}/${route}`)).json())
      )
      const body = JSON.stringify({ address: author.address, authChain: author.sign(info.rootCID), chainId: 1 })
      const response = await fetch(`${api}/deploy`, {
        method: 'post',
        headers: { 'Content-Type': 'application/json' },
        body
      })
      const answer = { status: response.status, ...(await response.json()) }
      hub.child.stdin.end()
      await hub.closed
      return { info, files, answer, api }
    }
  }
}
