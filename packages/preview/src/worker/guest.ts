/**
 * A tab's player: a guest whose throw-away key the page keeps.
 *
 * The signatures are those of `@dcl/crypto`. That library is not used here, because it would bring `eth-connect`, which
 * is under the LGPL, into the worker's bundle.
 */
import type { Credentials } from '@diorama/host'
import type { Identity } from '@diorama/world'
import { secp256k1 } from '@noble/curves/secp256k1'
import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils'

const ADDRESS_BYTES = 20
/** Ethereum adds this to a signature's recovery bit. */
const RECOVERY_OFFSET = 27

function addressOf(privateKey: string): string {
  // The first byte of an uncompressed public key only names its format, and is not hashed.
  const point = secp256k1.getPublicKey(privateKey, false).subarray(1)
  return `0x${bytesToHex(keccak_256(point).subarray(-ADDRESS_BYTES))}`
}

/** Signs as a wallet's `personal_sign` does (EIP-191). */
function signatureOf(privateKey: string, text: string): string {
  const bytes = utf8ToBytes(text)
  const hash = keccak_256(concatBytes(utf8ToBytes(`\x19Ethereum Signed Message:\n${bytes.length}`), bytes))
  const signature = secp256k1.sign(hash, privateKey)
  return `0x${signature.toCompactHex()}${(RECOVERY_OFFSET + signature.recovery).toString(16)}`
}

/** `privateKey` is 64 hexadecimal digits. */
export function guestOf(privateKey: string, displayName: string): Identity & Credentials {
  const userId = addressOf(privateKey)
  return {
    userId,
    displayName,
    isGuest: true,
    sign: (text) => [
      { type: 'SIGNER', payload: userId, signature: '' },
      { type: 'ECDSA_SIGNED_ENTITY', payload: text, signature: signatureOf(privateKey, text) }
    ]
  }
}
