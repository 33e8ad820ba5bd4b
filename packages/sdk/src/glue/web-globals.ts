/** Colyseus's client needs these classes of the web, which ADR-133 does not give a scene. The bundler adds this file with it. */
import './web-atob.js'
import { Headers } from 'headers-polyfill'
import { URL, URLSearchParams } from 'whatwg-url-minimum'

for (const [name, value] of Object.entries({ Headers, URL, URLSearchParams }))
  if (!(name in globalThis)) Object.assign(globalThis, { [name]: value })
