/** The bundler adds this file to a scene with a library that needs `TextDecoder` as it loads. */
import { polyfillTextEncoder } from '../text-codec.js'

polyfillTextEncoder()
