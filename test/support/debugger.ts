/** A client of the inspector's protocol that binds breakpoints through source maps, as an editor does. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { generatedPositionFor, LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { WebSocket } from 'ws'
import { BRIEF, CLI } from './scenes.js'
import { afterTest, until } from './servers.js'

/** A line of a file, by some of its text. */
export const placeOf = (path, text) => ({
  source: pathToFileURL(path).href,
  line:
    readFileSync(path, 'utf8')
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1
})

async function readMap(url) {
  const { sources, ...map } = await (await fetch(url)).json()
  return new TraceMap({ ...map, sources: sources.map((each) => (isAbsolute(each) ? pathToFileURL(each).href : each)) })
}

/** Starts a command, attaches to it and lets it run. `breakpoints` come from `placeOf`. */
export async function debug(args, breakpoints = [], nodeFlags = []) {
  const child = spawn(process.execPath, [...BRIEF, ...nodeFlags, CLI, ...args])
  const exited = once(child, 'close').then(([code]) => code)
  afterTest(() => (child.kill('SIGKILL'), exited))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  const whileRunning = (condition) =>
    until(() => condition() || (child.exitCode === null ? false : Promise.reject(new Error('It exited.')))).catch(
      ({ message }) => Promise.reject(new Error(`${message}\nIts output:\n${output}`))
    )
  const printed = (pattern) => whileRunning(() => pattern.exec(output))

  const [, url] = await printed(/Debugger listening on (\S+)\s/)
  const socket = new WebSocket(url)
  const answers = new Map()
  const maps = new Map()
  const bindings = new Map()
  const stops = []
  const send = (method, params = {}) =>
    new Promise((resolve, reject) => {
      answers.set(answers.size + 1, ({ result, error }) => (error ? reject(new Error(error.message)) : resolve(result)))
      socket.send(JSON.stringify({ id: answers.size, method, params }))
    })

  async function bind({ scriptId, sourceMapURL }) {
    const map = sourceMapURL.startsWith('data:') && (await readMap(sourceMapURL))
    if (map) maps.set(scriptId, map)
    for (const place of map ? breakpoints : []) {
      const { line, column } = generatedPositionFor(map, { ...place, column: 0, bias: LEAST_UPPER_BOUND })
      if (line)
        await send('Debugger.setBreakpoint', { location: { scriptId, lineNumber: line - 1, columnNumber: column } })
    }
  }

  socket.on('error', () => {})
  socket.on('message', (text) => {
    const { id, method, params, ...answer } = JSON.parse(text)
    answers.get(id)?.(answer)
    if (method === 'Debugger.scriptParsed' && params.sourceMapURL)
      bindings.set(params.scriptId, bindings.get(params.scriptId) ?? bind(params))
    if (method !== 'Debugger.paused') return
    if (params.reason === 'instrumentation') void bindings.get(params.data.scriptId).then(() => send('Debugger.resume'))
    else stops.push(params.callFrames[0])
  })
  await once(socket, 'open')
  await send('Debugger.enable')
  // Stopping before each of Diorama's own files, to read its map, would take seconds.
  await send('Debugger.setBlackboxPatterns', { patterns: ['/(node_modules|dist)/'] })
  await send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptWithSourceMapExecution' })
  await send('Runtime.runIfWaitingForDebugger')

  async function nextStop() {
    const { location, callFrameId } = await whileRunning(() => stops.shift())
    await bindings.get(location.scriptId)
    const map = maps.get(location.scriptId)
    const { source, line } = map
      ? originalPositionFor(map, { line: location.lineNumber + 1, column: location.columnNumber })
      : {}
    return {
      place: map && { source, line },
      read: async (expression) =>
        (await send('Debugger.evaluateOnCallFrame', { callFrameId, expression, returnByValue: true })).result.value,
      resume: () => send('Debugger.resume')
    }
  }
  return { url, nextStop, printed, exited, output: () => output, signal: (name) => child.kill(name) }
}
