import { TextDecoder } from '@diorama/sdk/text-codec'
import { buildSync } from 'esbuild'

function loadOfficial() {
  const { outputFiles } = buildSync({
    stdin: { contents: "export * from 'official-sdk/text-codec'", resolveDir: '.' },
    bundle: true,
    format: 'cjs',
    write: false
  })
  const module = {}
  new Function('module', outputFiles[0].text)(module)
  return module.exports
}

describe('a stream that is cut inside a character', () => {
  const [first, second] = [Uint8Array.of(0x61, 0xe2, 0x82), Uint8Array.of(0xac)]

  it('is refused by the official SDK', () => {
    const decoder = new (loadOfficial().TextDecoder)()
    expect(() => decoder.decode(first, { stream: true })).toThrow('streaming is not supported')
  })

  it('is decoded by Diorama', () => {
    const decoder = new TextDecoder()
    expect(decoder.decode(first, { stream: true })).toBe('a')
    expect(decoder.decode(second)).toBe('€')
  })
})
