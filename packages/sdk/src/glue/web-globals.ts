/** Colyseus's client needs these classes of the web, which ADR-133 does not give a scene. The bundler adds this file with it. */
import './web-atob.js'
import { Headers } from 'headers-polyfill'
import { URL, URLSearchParams } from 'whatwg-url-minimum'
import { polyfillTogether } from '../internal/polyfill.js'

polyfillTogether({ Headers })
polyfillTogether({ URL, URLSearchParams })
