/**
 * Prints the peak memory and the processor time of each storage command, and of the server behind it, for a number of
 * keys: `npx tsx scripts/measure-storage.ts 100000`. It needs Linux, `redis-server` and PostgreSQL's programs.
 */
import { type ChildProcess, spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { appendFileSync, createReadStream, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { freePort, startPostgres, startRedis } from './cluster-services.js'

const CLI = fileURLToPath(new URL('../packages/cli/bin/diorama.js', import.meta.url))
const PRINT_USAGE = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))'
const keys = Number(process.argv[2] ?? 100_000)
const cwd = mkdtempSync(join(tmpdir(), 'diorama-storage-'))
const env = { ...process.env, DIORAMA_ADMIN_TOKEN: 'a-token-for-measuring' }
const servers: ChildProcess[] = []

/** Half of the keys are the scene's, and the others are one for each player. They come in no order. */
function writeOfficialFile(path: string): void {
  const addressOf = (i: number): string => `0x${((i * 2654435761) % 2 ** 40).toString(16).padStart(40, '0')}`
  const section = (member: (i: number) => string): void => {
    for (let from = 0; from < keys / 2; from += 1000)
      appendFileSync(path, (from ? ',' : '') + Array.from({ length: 1000 }, (_, i) => member(from + i)).join())
  }
  writeFileSync(path, '{"world":{')
  section((i) => `"score:${addressOf(i)}":{"name":"p${i}","score":${i}}`)
  appendFileSync(path, '},"players":{')
  section((i) => `"${addressOf(i)}":{"profile":{"name":"p${i}","score":${i}}}`)
  appendFileSync(path, '}}')
}

/** It streams the file, since a child's peak memory starts at that of this process. */
async function checksumOf(name: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(join(cwd, name))) hash.update(chunk)
  return hash.digest('hex')
}

async function serve(...flags: string[]): Promise<ChildProcess> {
  const args = [CLI, 'serve', '--offline', '--storage-quota', '1000', ...flags]
  const server = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
  servers.push(server)
  for await (const line of createInterface({ input: server.stdout })) if (line.includes('"listening"')) break
  server.stdout.resume()
  return server
}

async function measure(command: string, server?: ChildProcess): Promise<void> {
  // This resets the peak that Linux keeps for the process.
  if (server) writeFileSync(`/proc/${server.pid}/clear_refs`, '5')
  const args = ['--import', PRINT_USAGE, CLI, 'storage', ...command.split(' ')]
  const startedAt = performance.now()
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] })
  const [errors, [code]] = await Promise.all([text(child.stderr), once(child, 'close')])
  if (code !== 0) throw new Error(`storage ${command} failed: ${errors}`)
  const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(errors.trim().split('\n').at(-1)!)
  const serverKB = server && /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))![1]
  const figures = [
    `${Math.round(maxRSS / 1024)} MB`,
    `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of processor`,
    `${((performance.now() - startedAt) / 1000).toFixed(1)} s in all`,
    ...(serverKB ? [`the server ${Math.round(Number(serverKB) / 1024)} MB`] : [])
  ]
  console.log(`${command}: ${figures.join(', ')}`)
}

async function measureServer(name: string, flagsFor: (host: string) => string[]): Promise<void> {
  const port = await freePort()
  const server = await serve('--port', String(port), ...flagsFor(`127.0.0.1:${port}`))
  const target = `--target http://127.0.0.1:${port}/scenes/arena`
  console.log(`On ${name}:`)
  for (const command of ['migrate backup.sqlite', `export ${name}.jsonl`, 'players', 'scene list', 'player clear -c'])
    await measure(`${command} ${target}`, server)
  if ((await checksumOf(`${name}.jsonl`)) !== (await checksumOf('file.jsonl')))
    throw new Error(`The export of ${name} differs from that of the file.`)
  server.kill()
  await once(server, 'close')
}

const [redis, postgres] = await Promise.all([startRedis(), startPostgres()])
try {
  mkdirSync(join(cwd, 'arena/src'), { recursive: true })
  const scene = { base: '0,0', parcels: ['0,0'] }
  const sceneJson = { runtimeVersion: '7', main: 'bin/index.js', authoritativeMultiplayer: true, scene }
  writeFileSync(join(cwd, 'arena/scene.json'), JSON.stringify(sceneJson))
  writeFileSync(join(cwd, 'arena/src/index.ts'), 'export function main() {}')
  writeOfficialFile(join(cwd, 'official.json'))

  const onFile = ['import official.json', 'export file.jsonl', 'backup backup.sqlite', 'players', 'scene list']
  for (const command of [...onFile, 'player clear -c', 'import file.jsonl']) await measure(`${command} --dir arena`)
  await measureServer('sqlite', () => ['arena', '--data', 'data'])
  await measureServer('postgres', (host) => [
    '--redis',
    redis.url,
    '--postgres',
    postgres.url,
    '--public-address',
    host
  ])
} finally {
  for (const server of servers) server.kill('SIGKILL')
  await Promise.all([redis.remove(), postgres.remove()])
  rmSync(cwd, { recursive: true, force: true })
}
