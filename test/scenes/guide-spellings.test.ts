import { createScene, runScene } from '../support/scenes.js'

it("compiles and runs the names that Decentraland's guides use", async () => {
  const dir = createScene(`
    import { AvatarAnchorPoint, AvatarAttach, engine, type Entity, Input, InputAction, inputSystem, MeshShape, PlaneShape, PointerEventsResult, Transform } from '@dcl/sdk/ecs'
    import { Quaternion, type ReadOnlyVector3, Vector3 } from '@dcl/sdk/math'
    import { TriggerArea, triggerAreaEventsSystem } from '@dcl/sdk/triggers'

    const facing = (target: ReadOnlyVector3): Quaternion => Quaternion.lookRotation(Vector3.normalize(target))
    const origins = (entity: Entity) => PointerEventsResult.getOrNull(entity)?.commands.map(({ hit, analog }) => [hit?.origin?.x, analog.toFixed()])

    export function main() {
      const [sign, area] = [engine.addEntity(), engine.addEntity()]
      PlaneShape.create(sign)
      AvatarAttach.create(sign, { anchorPointId: AvatarAnchorPoint.LEFT_HAND })
      MeshShape.setBox(area)
      TriggerArea.setBox(area)
      triggerAreaEventsSystem.onTriggerEnter(area, (result) => console.log(result.trigger.layer.toFixed()))
      const turn: Quaternion.Mutable = Transform.create(area, { rotation: facing(Vector3.Right()) }).rotation
      console.log(Math.round(Quaternion.toEuler(turn).y), Input === inputSystem, Input.wasJustClicked(InputAction.IA_POINTER, sign), origins(sign))
    }`)
  const { lines, entities, errors } = await runScene(dir)
  expect([errors, lines]).toEqual([[], ['90 true false undefined']])
  expect(entities[512]).toEqual({
    MeshRenderer: { mesh: { $case: 'plane', plane: { uvs: [] } } },
    AvatarAttach: { anchorPointId: 2 }
  })
  expect(entities[513]).toMatchObject({ MeshRenderer: { mesh: { $case: 'box' } }, TriggerArea: { mesh: 0 } })
})
