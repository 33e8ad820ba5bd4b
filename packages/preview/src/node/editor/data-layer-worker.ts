/**
 * Runs the host of the project's `@dcl/inspector` on the guarded files, and serves it with the project's `@dcl/rpc`.
 * The main thread sends a port for each editor, and null once all have left. Texts that are sent back are for the terminal.
 */
import { EventEmitter } from 'node:events'
import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import { type MessagePort, parentPort, workerData } from 'node:worker_threads'
import { EditorFiles } from './editor-files.js'
import { LastEditSaver, type SavingHost } from './last-edit-saver.js'

type Messages = AsyncIterable<{ data: Uint8Array }>

interface HostMethods extends SavingHost {
  crdtStream(messages: Messages, context: object): Messages
}

interface Inspector {
  DataServiceDefinition: object
  createDataLayerHost(
    files: object
  ): Promise<{ rpcMethods: HostMethods; engine: { update(dt: number): Promise<void> } }>
}

interface Rpc {
  createRpcServer(options: object): {
    setHandler(handler: (port: object) => Promise<void>): void
    attachTransport(transport: object, context: object): void
  }
}

interface RpcCodegen {
  registerService(port: object, definition: object, methods: () => Promise<object>): void
}

/** The file system as the inspector expects it. Its paths start at the scene's folder. */
const fileSystemOf = (files: EditorFiles, saver: LastEditSaver): object => ({
  cwd: () => '',
  dirname: posix.dirname,
  basename: posix.basename,
  join: posix.join,
  existFile: async (path: string) => files.exists(path),
  readFile: async (path: string) => files.read(path),
  writeFile: async (path: string, contents: Uint8Array) => {
    files.write(path, contents)
    if (posix.basename(path) === 'main.composite') saver.noteSaved()
  },
  readdir: async (path: string) => files.list(path),
  rm: async (path: string) => files.delete(path),
  rmdir: async (path: string) => files.removeFolder(path),
  stat: async (path: string) => files.stat(path)
})

function transportOf(port: MessagePort): object {
  const transport = Object.assign(new EventEmitter(), {
    isConnected: true,
    // The library writes its next message over these bytes, and they are a part of a larger buffer.
    sendMessage: (bytes: Uint8Array) => port.postMessage(new Uint8Array(bytes)),
    close: () => port.close()
  })
  port.on('message', (bytes: Uint8Array) => transport.emit('message', bytes))
  port.once('close', () => {
    transport.isConnected = false
    transport.emit('close', {})
  })
  return transport
}

const mainThread = parentPort!
const dir: string = workerData
const require = createRequire(join(dir, 'package.json'))
const inspector: Inspector = require('@dcl/inspector')
const rpc: Rpc = require('@dcl/rpc')
const codegen: RpcCodegen = require('@dcl/rpc/dist/codegen')

const saver = new LastEditSaver()
const fs = fileSystemOf(new EditorFiles(dir), saver)
const { rpcMethods, engine } = await inspector.createDataLayerHost(fs)
// While it loads, the host queues the composite's own title and parcels for scene.json. This update replaces them with
// the author's, who would otherwise lose theirs if the editor left before it opened its stream.
await engine.update(0)
const methods: HostMethods = {
  ...rpcMethods,
  crdtStream: (messages, context) => rpcMethods.crdtStream(saver.watch(rpcMethods, messages), context)
}
const server = rpc.createRpcServer({})
server.setHandler(async (port) => codegen.registerService(port, inspector.DataServiceDefinition, async () => methods))

process.on('unhandledRejection', (reason) => {
  const text = reason instanceof Error ? reason.message : String(reason)
  // The library ends the streams of an editor that has left in this way.
  if (!text.includes('RPC Transport closed')) mainThread.postMessage(text)
})
mainThread.on('message', (port: MessagePort | null) => {
  if (port) server.attachTransport(transportOf(port), { fs, engine })
  else mainThread.unref()
})
