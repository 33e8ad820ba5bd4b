/** The page on which `diorama deploy` has a browser's wallet sign. It finds wallets by EIP-6963, and talks to them by EIP-1193. */

interface Provider {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>
}

const USER_REJECTED = 4001
/** A wallet that does not announce itself is offered if no other has after this long. */
const ANNOUNCEMENT_MS = 300

const element = (id: string): HTMLElement => document.getElementById(id)!
const say = (text: string): void => void (element('status').textContent = text)

const { summary, message } = (await (await fetch('request')).json()) as { summary: string[]; message: string }
element('summary').append(...summary.map((textContent) => Object.assign(document.createElement('li'), { textContent })))

function finish(text: string): void {
  element('choices').remove()
  say(text)
}

async function signWith(provider: Provider): Promise<void> {
  say('Waiting for the wallet.')
  const [address] = (await provider.request({ method: 'eth_requestAccounts' })) as string[]
  const hex = Array.from(new TextEncoder().encode(message), (byte) => byte.toString(16).padStart(2, '0')).join('')
  const signature = await provider.request({ method: 'personal_sign', params: [`0x${hex}`, address] })
  const { ok } = await fetch('signature', { method: 'POST', body: JSON.stringify({ address, signature }) })
  if (!ok) throw new Error(`the signature is not that of ${address}`)
  finish(`Signed as ${address}. The terminal shows how the deployment goes, and you can close this page.`)
}

const offered = new Set<Provider>()

function offer(name: string, provider: Provider): void {
  if (offered.size === offered.add(provider).size) return
  const button = Object.assign(document.createElement('button'), { textContent: `Sign with ${name}` })
  button.onclick = () =>
    signWith(provider).catch(({ code, message: reason }: Error & { code?: number }) =>
      say(
        code === USER_REJECTED
          ? 'You declined in the wallet. Try again, or cancel.'
          : `That failed: ${reason}. Try again, or cancel.`
      )
    )
  element('wallets').append(button)
  say('')
}

element('cancel').onclick = () =>
  fetch('cancel', { method: 'POST' }).finally(() => finish('Cancelled. Nothing was sent.'))
addEventListener('eip6963:announceProvider', (event) => {
  const { info, provider } = (event as CustomEvent<{ info: { name: string }; provider: Provider }>).detail
  offer(info.name, provider)
})
dispatchEvent(new Event('eip6963:requestProvider'))
setTimeout(() => {
  const { ethereum } = globalThis as { ethereum?: Provider }
  if (ethereum && offered.size === 0) offer('your wallet', ethereum)
}, ANNOUNCEMENT_MS)
