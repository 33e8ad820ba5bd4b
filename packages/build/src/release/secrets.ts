/** Finds the secrets of `.env` in a file that is about to become public, however the file spells them. */
import { ProjectError } from '../project/project-error.js'
import { readVariables } from '../project/server-data.js'

const SECRET_WORD =
  /(secret|token|password|passwd|passphrase|passcode|credential|mnemonic|webhook|(api|priv|private|access|secret|sign|signing)key)s?$|^(keys?|pass|pwd|private|auth|salt|seed|hook|dsn|cookie|session|sig|signature)$/i
const hasSecretWord = (name: string): boolean =>
  name
    .split(/[^a-z]+/i)
    .flatMap((part) => part.split(/(?<=[a-z])(?=[A-Z])/))
    .some((word) => SECRET_WORD.test(word))
/** An author declares a value harmless by putting this word in its name. */
const PUBLIC_NAME = /(^|[^a-z])public([^a-z]|$)/i
/** Wallet addresses, URNs and content ids are long and random, and public by nature. */
const PUBLIC_VALUE = /^(0x[\da-f]{40}[\s,]*)+$|^urn:|^baf[a-z2-7]+$/i
/** A shorter text would be found in files by chance. */
const SHORTEST_SECRET = 8

/** Words and years change between small letters, capitals and digits far less often than random characters do. */
const isRandomWord = (word: string): boolean =>
  word.length >= 20 && /\d/.test(word) && (word.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[a-zA-Z])/g)?.length ?? 0) >= 4

const looksRandom = (text: string): boolean =>
  text.split(/[^\w+=-]/).some((word) => isRandomWord(word) && !PUBLIC_VALUE.test(word))

/** The texts of one variable that must stay private: its value, and the password if that is an address. */
function secretsIn(name: string, value: string): string[] {
  if (PUBLIC_NAME.test(name) || PUBLIC_VALUE.test(value)) return []
  const url = /^\w+:\/\//.test(value) && URL.canParse(value) ? new URL(value) : undefined
  // A bare address, such as that of a login service, is no secret whatever its variable is called.
  const isSecret = url
    ? Boolean(url.password) ||
      looksRandom(url.pathname + url.search) ||
      [...url.searchParams.keys()].some(hasSecretWord) ||
      (/hook|secret|private/i.test(name) && url.pathname.length > 1)
    : hasSecretWord(name) || looksRandom(value)
  const texts = isSecret ? [value.replace(/^0x(?=[\da-f]{32,}$)/i, ''), url?.password ?? ''] : []
  return texts.filter((text) => text.length >= SHORTEST_SECRET)
}

/** Base64 spells a text in one of three ways, by where it starts. The characters at its ends depend on its neighbours. */
function base64Forms(bytes: Buffer): string[] {
  return [0, 1, 2].map((skipped) =>
    bytes.subarray(skipped, bytes.length - ((bytes.length - skipped) % 3)).toString('base64')
  )
}

function searchFor(secret: string): (bytes: Buffer) => boolean {
  const utf8 = Buffer.from(secret)
  const utf16 = Buffer.from(secret, 'utf16le')
  const texts = [
    secret,
    encodeURIComponent(secret),
    String(new URLSearchParams({ '': secret })).slice(1),
    ...base64Forms(utf8)
  ]
  const forms = [...texts.map((text) => Buffer.from(text)), utf16, Buffer.from(utf16).swap16()]
  // JSON, JavaScript, snapshots and HTML each escape the other characters in their own way, and leave these as they are.
  const words = secret.match(/[a-z\d]+/gi) ?? []
  const escaped = secret
    .replace(/^[^a-z\d]+|[^a-z\d]+$/gi, '')
    .replace(/[^a-z\d]+/gi, (gap) => `[^]{${gap.length},${12 * gap.length}}?`)
  const pattern = words.length > 0 && words.join('').length >= SHORTEST_SECRET ? new RegExp(escaped) : undefined
  const inAscii = JSON.stringify(secret)
    .slice(1, -1)
    .replace(/[^ -~]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0').toUpperCase()}`)
  forms.push(Buffer.from(inAscii), Buffer.from(inAscii.replace(/\\u..../g, (each) => each.toLowerCase())))
  return (bytes) =>
    forms.some((form) => bytes.includes(form)) ||
    (pattern !== undefined && words.every((word) => bytes.includes(word)) && pattern.test(bytes.toString('latin1')))
}

/** Mail and PEM files break base64 into lines. Other files than text are not worth a copy. */
const withoutLineBreaks = (bytes: Buffer): Buffer[] =>
  bytes.subarray(0, 1024).includes(0) || !bytes.includes(10)
    ? []
    : [Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, ''), 'latin1')]

/** Returns a check that throws for a file with a secret in it. Its message never has the secret. */
export function secretCheck(dir: string): (path: string, bytes: Uint8Array) => void {
  const searches = Object.entries(readVariables(dir)).flatMap(([name, value]) =>
    secretsIn(name, value).map((secret) => ({ name, isIn: searchFor(secret) }))
  )
  return (path, { buffer, byteOffset, length }) => {
    if (searches.length === 0) return
    const bytes = Buffer.from(buffer, byteOffset, length)
    const spellings = [bytes, ...withoutLineBreaks(bytes)]
    const found = searches.find(({ isIn }) => spellings.some(isIn))
    if (found)
      throw new ProjectError(
        `${path} holds the value of ${found.name} from .env, which would become public. Take it out of there, or list the file in .dclignore if players need none of it. If the value is no secret, put PUBLIC in its name.`
      )
  }
}
