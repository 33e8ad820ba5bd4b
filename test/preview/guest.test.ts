import { Authenticator } from '@dcl/crypto'
import { recoverAddressFromEthSignature } from '@dcl/crypto/dist/crypto.js'
import fc from 'fast-check'
import { guestOf } from '../../packages/preview/src/worker/guest.js'

const keys = fc.bigInt({ min: 1n, max: 2n ** 255n }).map((key) => key.toString(16).padStart(64, '0'))
const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('0xabcdef', 'half a pair: \ud800'))

it('signs byte for byte as @dcl/crypto does', () => {
  fc.assert(
    fc.property(keys, texts, (privateKey, text) => {
      const signature = Authenticator.createSignature({ privateKey }, text)
      const address = recoverAddressFromEthSignature(signature, text).toLowerCase()
      expect(JSON.stringify(guestOf(privateKey, 'Guest').sign(text))).toBe(
        JSON.stringify(Authenticator.createSimpleAuthChain(text, address, signature))
      )
    }),
    { numRuns: 40 }
  )
})

it('has the address of its key', () => {
  expect(guestOf('1'.padStart(64, '0'), 'Guest').userId).toBe('0x7e5f4552091a69125d5dfcb7b8c2659029395bdf')
})

it('makes a chain that @dcl/crypto accepts', async () => {
  const chain = guestOf('ab'.repeat(32), 'Guest').sign('join café')
  expect(await Authenticator.validateSignature('join café', chain, null)).toMatchObject({ ok: true })
})
