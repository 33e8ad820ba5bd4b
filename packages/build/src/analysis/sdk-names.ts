/** The exports of the SDK that a build treats specially. Each is one object, by whichever path it is imported. */
import { sdkModuleOf } from '../bundle/sdk-paths.js'

export const MATH_OBJECTS = ['Vector2', 'Vector3', 'Quaternion', 'Color3', 'Color4', 'Scalar', 'Matrix', 'Plane']
export const BUILT_IN_ELEMENTS = ['UiEntity', 'Label', 'Button', 'Input', 'Dropdown']

/** Stands for `isServer` of `~system/EngineApi`, which is another function than the SDK's. */
export const HOST_IS_SERVER = 'EngineApi.isServer'

const same = (...names: string[]): [string, string][] => names.map((name) => [name, name])

const ECS = new Map(same('engine', 'Schemas'))
const UI = new Map([...same('ReactEcs', ...BUILT_IN_ELEMENTS), ['default', 'ReactEcs']])
const MATH = new Map(same(...MATH_OBJECTS))

const EXPORTS = new Map([
  ['ecs', ECS],
  ['deep/ecs', ECS],
  ['react-ecs', UI],
  ['deep/react-ecs', UI],
  ['math', MATH],
  ['network/index', new Map(same('isServer'))],
  ['server/index', new Map(same('setInterest'))],
  ['~system/EngineApi', new Map([['isServer', HOST_IS_SERVER]])]
])

/** For an import path of the SDK's, from the names that it exports to the names that the analysis knows them by. */
export function sdkExportsOf(path: string): ReadonlyMap<string, string> | undefined {
  return path.startsWith('@dcl/ecs-math/') ? MATH : EXPORTS.get(sdkModuleOf(path) ?? path)
}
