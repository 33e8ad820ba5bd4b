import { CENTRE, inBrowser, openPage } from '../support/browser.js'
import { until } from '../support/servers.js'
import { urlOfUiCases } from '../support/ui-cases.js'

const UPRIGHT = { width: 390, height: 720 }
const TURNED = { width: 720, height: 390 }
const READABLE_PIXELS = 11.5
const withoutLocks = () => delete Navigator.prototype.locks

async function choose(tab, name) {
  const field = tab.page.getByPlaceholder('case')
  await field.fill(name)
  // By then the scene has put the player back, and knows their name.
  await tab.ticks(3)
  await field.press('Enter')
  await tab.shows('console', `showing ${name}`)
  await field.waitFor({ state: 'detached' })
}

/** The page hears of a new size only with its next frame. */
async function resize(page, viewport) {
  await page.setViewportSize(viewport)
  await until(async () => (await page.locator('#picture').evaluate(({ width }) => width)) === viewport.width)
}

/** Loading a page takes far longer than restarting its scene, so the tests of a block share one. */
function shareTab(options?) {
  const closers = []
  let opened
  afterAll(async () => {
    for (const close of closers.reverse()) await close()
  })
  return async (name, viewport?) => {
    const tab = await (opened ??= openTab({ ...options, atEnd: (close) => closers.push(close) }))
    const { page } = tab
    const run = await page.evaluate('diorama.run')
    if (viewport) await resize(page, viewport)
    await page.locator('#restart').dispatchEvent('click')
    await until(async () => (await page.evaluate('diorama.run')) > run)
    await page.locator('#console').evaluate((node) => node.replaceChildren())
    await choose(tab, name)
    return tab
  }
}

async function openTab(options) {
  const tab = await openPage(await urlOfUiCases(), options)
  const { page } = tab
  const session = await page.context().newCDPSession(page)
  await page.getByPlaceholder('case').waitFor()
  return {
    ...tab,
    session,
    button: (text) => page.getByRole('button', { name: text, exact: true }),
    holds: (field, text) =>
      tab.waitFor(
        () => field.inputValue(),
        (value) => value === text
      ),
    /** What the scene has logged, once it has had the time to hear all that was done. */
    async heard() {
      await tab.ticks(8)
      return (await tab.textOf('console')).split(';').slice(1, -1)
    },
    /** Each point is a finger that is down, or for `touchEnd` one that lifts. */
    touch: (type, ...points) =>
      session.send('Input.dispatchTouchEvent', { type, touchPoints: points.map(([x, y, id = 0]) => ({ x, y, id })) })
  }
}

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox()
  return [x + width / 2, y + height / 2]
}

/** The events of a drag are sent at once, so that a busy machine cannot stretch its start into a hold. */
function dragMouse(session, from, to) {
  const send = (type, [x, y]) => session.send('Input.dispatchMouseEvent', { type, x, y, button: 'left', clickCount: 1 })
  return Promise.all([send('mousePressed', from), send('mouseMoved', to), send('mouseReleased', to)])
}
const dragFinger = (touch, from, to) =>
  Promise.all([touch('touchStart', from), touch('touchMove', to), touch('touchEnd')])

/** How high each text of the scene's UI is drawn, in the window's pixels. */
const fontSizesIn = (page) =>
  page.locator('#screen :is(span, input, select)').evaluateAll((nodes) => {
    const screen = document.getElementById('screen')
    const scale = screen.getBoundingClientRect().width / screen.offsetWidth
    return nodes.map((node) => parseFloat(getComputedStyle(node).fontSize) * scale)
  })

/** The longer the last search for a zoom took, the more ticks pass before the next. */
const becomesReadable = ({ page, waitFor }) =>
  waitFor(
    () => fontSizesIn(page),
    (sizes) => sizes.length > 0 && Math.min(...sizes) > READABLE_PIXELS
  )

/** The texts that reach out of their elements. */
const spilledIn = (page) =>
  page.locator('#screen span').evaluateAll((spans) =>
    spans
      .filter((span) => {
        const [text, box] = [span, span.closest('.box')].map((node) => node.getBoundingClientRect())
        return (
          Math.max(box.left - text.left, text.right - box.right, box.top - text.top, text.bottom - box.bottom) > 1.5
        )
      })
      .map((span) => span.textContent)
  )

describe('with a mouse and a keyboard', () => {
  const open = shareTab()

  inBrowser('signs the guestbook twice, however fast that is done', async () => {
    const { page, shows, holds } = await open('guestbook')
    const field = page.getByPlaceholder('Your message')
    const [inField, onSign] = [await middleOf(field), await middleOf(page.getByText('Sign'))]
    for (const text of ['hello', 'second']) {
      await page.mouse.click(...inField)
      await page.keyboard.type(text)
      await page.mouse.click(...onSign)
    }
    await shows('screen', 'says: helloPlayer 1 says: second$')
    await holds(field, '')
  })

  inBrowser('keeps the text after Enter where nothing takes it, and signs by keys alone', async () => {
    const { page, shows, ticks, button, heard } = await open('guestbook')
    const field = page.getByPlaceholder('Your message')
    await field.pressSequentially('hello\n')
    await button('Sign').waitFor()
    await ticks(8)
    expect(await field.inputValue()).toBe('hello')
    for (const key of ['Tab', 'ArrowDown', 'ArrowDown', 'Tab', 'Space']) await page.keyboard.press(key)
    await shows('screen', 'Player 1 whispers: hello$')
    expect(await heard()).toEqual([])
  })

  inBrowser('shows what onChange made of the text, and empties a field that onSubmit takes', async () => {
    const { page, holds, heard } = await open('fields')
    const [code, chat] = ['code', 'chat'].map((name) => page.getByPlaceholder(name))
    await code.pressSequentially('abcdefgh', { delay: 20 })
    await holds(code, 'ABCDE')
    await code.pressSequentially('i')
    await holds(code, 'ABCDE')
    await chat.pressSequentially('one\ntwo\n')
    expect(await heard()).toEqual(['sent one', 'sent two'])
    await holds(chat, '')
  })

  inBrowser('gives the keys back to the player after Escape, and after a click on a button', async () => {
    const { page, button, heard } = await open('fields')
    await page.getByPlaceholder('chat').click()
    for (const key of ['w', 'Escape', 's']) await page.keyboard.press(key)
    await page.getByPlaceholder('chat').click()
    await button('Open').click()
    await page.keyboard.press('Space')
    expect(await heard()).toEqual(['back down', 'back up', 'jump down', 'jump up'])
  })

  inBrowser('keeps clicks and Tab from the fields behind a dialog', async () => {
    const { page, button } = await open('fields')
    await button('Open').click()
    await button('OK').waitFor()
    expect(await page.locator('#screen [tabindex="0"]').allTextContents()).toEqual(['OK'])
    await page.mouse.click(...(await middleOf(page.getByPlaceholder('code'))))
    await button('OK').waitFor({ state: 'detached' })
    expect(await page.locator('#screen :focus').count()).toBe(0)
  })

  inBrowser('scrolls by the wheel and by a drag over a field, by the bar and by Tab, and presses no row', async () => {
    const { page, session, button, waitFor, heard } = await open('scrolling')
    const isScrolledBy = (pixels) =>
      waitFor(
        async () => 0 - (await button('row 0').boundingBox()).y,
        (scrolled) => scrolled === pixels
      )
    await page.mouse.move(100, 140)
    await page.mouse.wheel(0, 20)
    await isScrolledBy(20)
    await dragMouse(session, [100, 120], [100, 90])
    await isScrolledBy(50)
    // The thumb is half as long as the panel, so it goes half as far as the rows.
    await dragMouse(session, [195, 50], [195, 70])
    await isScrolledBy(90)
    await button('row 8').focus()
    await page.keyboard.press('Tab')
    await isScrolledBy(200)
    expect(await heard()).toEqual([])
  })

  inBrowser('clicks what is under the mouse through a narrow virtual camera', async () => {
    const { page, sees, heard } = await open('narrow')
    // With 30 degrees, a metre at a distance of 4 is 187 pixels.
    const near = [CENTRE[0] + 112, CENTRE[1]]
    await sees('blue', [CENTRE[0] + 243, CENTRE[1] + 30])
    await page.mouse.click(...near)
    expect(await heard()).toEqual(['near down', 'near up'])
  })

  inBrowser('presses an entity that is held, and not one on which a drag starts', async () => {
    const { page, session, shows, heard } = await open('lantern')
    await page.mouse.move(...CENTRE)
    await page.mouse.down()
    await shows('console', 'lantern down;$')
    await page.mouse.up()
    await dragMouse(session, CENTRE, [CENTRE[0] + 100, CENTRE[1]])
    expect(await heard()).toEqual(['lantern down', 'lantern up', 'turned'])
  })

  inBrowser('keeps hover text inside the window', async () => {
    const { page, shows } = await open('edge')
    await page.mouse.move(630, CENTRE[1])
    await shows('hints', 'very edge')
    const { x, width } = await page.locator('#hints').boundingBox()
    expect(x).toBeGreaterThanOrEqual(0)
    expect(x + width).toBeLessThanOrEqual(630)
  })

  inBrowser('aims over the head in third person', async () => {
    const { page, colourAt, sees, shows } = await open('lantern')
    const below = [CENTRE[0], CENTRE[1] + 90]
    await sees('blue')
    const ground = await colourAt(below)
    await page.keyboard.press('v')
    await until(async () => (await colourAt(below)) !== ground)
    await page.mouse.move(...CENTRE)
    await shows('hints', 'lantern')
    const aimedAt = await colourAt(CENTRE)
    await page.keyboard.press('v')
    expect(aimedAt).toBe('blue')
  })

  inBrowser('keeps text of any script inside a narrow box', async () => {
    const { page, shows } = await open('scripts')
    await shows('screen', 'ЖЮЩШ')
    expect(await spilledIn(page)).toEqual([])
  })
})

describe('by touch', () => {
  // A phone on the LAN has no secure context.
  const open = shareTab({ viewport: UPRIGHT, hasTouch: true, isMobile: true, prepare: withoutLocks })

  inBrowser.each([
    ['upright', UPRIGHT],
    ['turned', TURNED]
  ])('reads and signs the guestbook on a phone that is %s', async (_, viewport) => {
    const tab = await open('guestbook', viewport)
    const { page, shows, button } = tab
    await page.getByPlaceholder('Your message').tap()
    await page.keyboard.insertText('a long entry, which takes several lines and must not run into another '.repeat(2))
    // Just below the dropdown, to which a browser would pass the tap.
    await button('Sign').tap({ position: { x: 100, y: 3 } })
    await shows('screen', 'Player 1 says: a long entry')
    expect(await page.locator('#screen :focus').count()).toBe(0)
    await becomesReadable(tab)
    expect(await spilledIn(page)).toEqual([])
  })

  inBrowser('magnifies a UI for 1920 by 1080, and keeps it clear of the notch when the phone is turned', async () => {
    const tab = await open('ordinary', UPRIGHT)
    const { page, session, waitFor } = tab
    await becomesReadable(tab)
    await session.send('Emulation.setSafeAreaInsetsOverride', { insets: { left: 44 } })
    await page.setViewportSize(TURNED)
    await waitFor(
      async () => (await page.locator('.face', { hasText: 'Score' }).boundingBox()).x,
      (left) => Math.abs(left - 44) < 1
    )
    await session.send('Emulation.setSafeAreaInsetsOverride', { insets: {} })
    await becomesReadable(tab)
  })

  inBrowser('holds buttons from touching until lifting, with several fingers', async () => {
    const { button, touch, shows } = await open('buttons', UPRIGHT)
    const names = ['Hold', 'Primary', 'Secondary']
    const fingers = []
    for (const [id, name] of names.entries()) {
      fingers.push([...(await middleOf(button(name))), id])
      await touch('touchStart', ...fingers)
      await shows('console', `${name.toLowerCase()} down;$`)
    }
    for (const [id, name] of names.entries()) {
      await touch('touchEnd', fingers[id])
      await shows('console', `${name.toLowerCase()} up;$`)
    }
  })

  inBrowser("gives a tap to the scene's button in front of Jump", async () => {
    const { page, button, heard } = await open('buttons', UPRIGHT)
    await page.touchscreen.tap(...(await middleOf(button('Jump'))))
    expect(await heard()).toEqual(['corner'])
  })

  inBrowser('holds Jump from touching until lifting', async () => {
    const { button, touch, shows, heard } = await open('lantern', UPRIGHT)
    await touch('touchStart', await middleOf(button('Jump')))
    expect(await heard()).toEqual(['jump down'])
    await touch('touchEnd')
    await shows('console', 'jump up')
  })

  inBrowser('scrolls by a drag over a field or a row, and presses only the row that is tapped', async () => {
    const { page, button, touch, heard } = await open('scrolling', UPRIGHT)
    await dragFinger(touch, [100, 140], [100, 100])
    await dragFinger(touch, [100, 180], [100, 140])
    await until(async () => Math.round((await button('row 0').boundingBox()).y) === -80)
    await page.touchscreen.tap(100, 180)
    expect(await heard()).toEqual(['row 6'])
  })

  inBrowser('shows the hover text of what the crosshair is on, and turns by a drag with no click', async () => {
    const { page, touch, shows, heard } = await open('lantern', UPRIGHT)
    await shows('hints', 'lantern')
    await page.touchscreen.tap(195, 100)
    expect(await heard()).toEqual([])
    await shows('hints', 'lantern')
    await dragFinger(touch, [195, 360], [345, 360])
    await shows('hints', '^$')
    expect(await heard()).toEqual(['turned'])
  })
})

inBrowser.each([
  ['with locks', undefined],
  ['without locks', withoutLocks]
])('keeps a reloaded tab its player after an earlier tab has closed, %s', async (_, prepare) => {
  const first = await openPage(await urlOfUiCases(), { viewport: { width: 320, height: 200 }, prepare })
  const isSeated = ({ page }) => until(() => page.evaluate("'diorama' in globalThis"))
  await isSeated(first)
  const second = await first.openAnother()
  await isSeated(second)
  await Promise.all([first.page.waitForEvent('close'), first.page.close({ runBeforeUnload: true })])
  await second.page.reload()
  await choose(second, 'lantern')
  expect(await second.textOf('console')).toContain('to Player 2;')
})
