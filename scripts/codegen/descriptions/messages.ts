/** What an editor shows for the protocol's messages and their fields. `families.ts` has those that follow a pattern. */
export const MESSAGES: Record<string, string> = {
  'PBAnimator.states': 'The clips that the scene controls. Several can play at once.',

  PBAnimationState: 'How one clip of a model is played.',
  'PBAnimationState.clip': "The clip's name in the model's file, in the same letter case.",
  'PBAnimationState.playing': 'True runs the clip, and false holds it.',
  'PBAnimationState.weight': 'How much say the clip has when several play, from 0 to 1. It is 1 by default.',
  'PBAnimationState.speed': 'Multiplies the rate at which the clip plays. It is 1 by default.',
  'PBAnimationState.loop': 'False plays the clip once. It repeats by default.',
  'PBAnimationState.shouldReset': 'True starts the clip from its beginning, and not from where it stopped.',

  'PBAssetLoad.assets': "The paths of the files, from the scene's folder.",

  'PBAssetLoadLoadingState.currentState': 'How far the file has come.',
  'PBAssetLoadLoadingState.asset': 'The path of the file that this report is about.',
  'PBAssetLoadLoadingState.timestamp':
    'Orders the reports: a later one has a higher number. Do not take it for a time of day.',

  'PBAudioEvent.timestamp': 'Orders the reports: a later one has a higher number. Do not take it for a time of day.',
  'PBAudioEvent.state': 'What the sound has begun to do.',

  'PBAvatarEmoteCommand.timestamp':
    'Orders the reports: a later one has a higher number. Do not take it for a time of day.',
  'PBAvatarEmoteCommand.emoteUrn': 'Names the emote that was played.',
  'PBAvatarEmoteCommand.loop': 'Whether the emote repeats until it is interrupted.',
  'PBAvatarEmoteCommand.mask': 'The part of the body that the emote moves, if not all.',
  'PBAvatarEmoteCommand.state': 'Whether the emote began, ended or was cut short. Without it, the emote began.',

  'PBPointerEventsResult.timestamp':
    'Orders the reports: a later one has a higher number. Do not take it for a time of day.',
  'PBPointerEventsResult.tickNumber': 'The `tickNumber` that EngineInfo had when this happened.',
  'PBPointerEventsResult.button': 'The button that the event is about.',
  'PBPointerEventsResult.hit':
    'What the pointer was on, and where. It may be missing for input that was aimed at nothing.',
  'PBPointerEventsResult.state': 'Whether it was a press, a release, a hover or an approach.',
  'PBPointerEventsResult.analog': 'How far a stick or a trigger was pushed. Keys and mouse buttons leave it out.',

  'PBVideoEvent.timestamp': 'Orders the reports: a later one has a higher number. Do not take it for a time of day.',
  'PBVideoEvent.tickNumber': 'The `tickNumber` that EngineInfo had when this happened.',
  'PBVideoEvent.currentOffset': 'How many seconds into the video it is.',
  'PBVideoEvent.videoLength': 'How many seconds the whole video lasts.',
  'PBVideoEvent.state': 'What the video is doing.',

  'PBRaycastResult.tickNumber': 'The `tickNumber` that EngineInfo had when this happened.',
  'PBRaycastResult.globalOrigin': "Where the ray started, with the entity's parents and any offset applied.",
  'PBRaycastResult.direction': "The way that the ray went, in the scene's axes.",
  'PBRaycastResult.timestamp': 'Repeats the `timestamp` of the Raycast that this answers.',
  'PBRaycastResult.hits': 'The colliders that the ray met. It is empty after a miss.',

  RaycastHit: 'A place where a ray or the pointer met a collider.',
  'RaycastHit.position': "The point that was hit, in the scene's coordinates.",
  'RaycastHit.globalOrigin': "Where the ray started, with the entity's parents and any offset applied.",
  'RaycastHit.direction': "The way that the ray went, in the scene's axes.",
  'RaycastHit.normalHit': 'The way that the surface faces at the point.',
  'RaycastHit.length': 'How far the ray went to the point, in metres.',
  'RaycastHit.meshName': 'Which mesh was hit, if the collider is part of a model.',
  'RaycastHit.entityId': 'The entity whose collider was hit. Cast it to `Entity` to use it.',

  CameraTransition: 'How the view travels to a VirtualCamera.',
  'CameraTransition.transitionMode': 'A time or a speed, from `VirtualCamera.Transition`.',

  'PBAudioAnalysis.mode': 'The scale of the measurements.',
  'PBAudioAnalysis.amplitudeGain': 'Multiplies `amplitude`, in the logarithmic mode only.',
  'PBAudioAnalysis.bandsGain': 'Multiplies the bands, in the logarithmic mode only.',
  'PBAudioAnalysis.amplitude': 'How loud the whole sound is now. The explorer writes it.',

  'PBAudioSource.playing':
    'True plays the sound, and false stops it. To play it again from the start, use `AudioSource.playSound`.',
  'PBAudioSource.volume': 'How loud it is, from 0 for silence to 1, which is the default.',
  'PBAudioSource.loop': 'True starts it again whenever it ends. It plays once by default.',
  'PBAudioSource.pitch': 'Above 1 the sound is higher and faster, and below 1 lower and slower. It is 1 by default.',
  'PBAudioSource.audioClipUrl':
    "The file's path from the scene's folder, such as `sounds/bell.mp3`. Despite its name, it takes no URL.",
  'PBAudioSource.currentTime': 'Where to play from, in seconds. The explorer does not update it as the sound plays.',
  'PBAudioSource.global': 'True makes the sound as loud everywhere in the scene, as for music.',

  'PBAudioStream.volume': 'How loud it is, from 0 for silence to 1, which is the default.',
  'PBAudioStream.playing': 'True plays the stream, and false stops it.',
  'PBAudioStream.url': 'The address of the stream, or of a sound file on the web.',
  'PBAudioStream.spatial': 'True makes the sound come from the entity, and fade with distance. It is false by default.',
  'PBAudioStream.spatialMinDistance': 'A spatial sound is at its loudest within this many metres. It is 0 by default.',
  'PBAudioStream.spatialMaxDistance': 'A spatial sound fades over this many metres. It is 60 by default.',

  'PBVideoPlayer.volume': 'How loud it is, from 0 for silence to 1, which is the default.',
  'PBVideoPlayer.loop': 'True starts it again whenever it ends. It plays once by default.',
  'PBVideoPlayer.spatial': 'True makes the sound come from the entity, and fade with distance. It is false by default.',
  'PBVideoPlayer.spatialMinDistance': 'A spatial sound is at its loudest within this many metres. It is 0 by default.',
  'PBVideoPlayer.spatialMaxDistance': 'A spatial sound fades over this many metres. It is 60 by default.',
  'PBVideoPlayer.src': "The video's path from the scene's folder, or its URL.",
  'PBVideoPlayer.playing': 'False pauses the video. It plays by default.',
  'PBVideoPlayer.position': 'Where to play from, in seconds. Read VideoEvent for where it is now.',
  'PBVideoPlayer.playbackRate': 'Multiplies the speed at which it plays. It is 1 by default.',

  'PBAvatarAttach.avatarId':
    'The address of the player to follow. Without it, each player sees the entity on their own avatar.',
  'PBAvatarAttach.anchorPointId': 'The part of the avatar to follow.',

  'PBAvatarBase.skinColor': 'The tone that the player chose for their skin.',
  'PBAvatarBase.eyesColor': 'The colour that the player chose for their irises.',
  'PBAvatarBase.hairColor': 'The colour that the player chose for their hair.',
  'PBAvatarBase.bodyShapeUrn': 'Names the base body on which the wearables sit.',
  'PBAvatarBase.name': 'What other players see over the avatar.',

  'PBAvatarEquippedData.wearableUrns': 'Names each thing that the avatar wears.',
  'PBAvatarEquippedData.emoteUrns': "Names each emote on the player's wheel.",

  'PBAvatarLocomotionSettings.walkSpeed': 'The top speed at a walk, in metres per second.',
  'PBAvatarLocomotionSettings.jogSpeed': 'The top speed at the usual pace, in metres per second.',
  'PBAvatarLocomotionSettings.runSpeed': 'The top speed at a run, in metres per second.',
  'PBAvatarLocomotionSettings.jumpHeight': 'How many metres a jump rises when the player is not running.',
  'PBAvatarLocomotionSettings.runJumpHeight': 'How many metres a jump rises from a run.',
  'PBAvatarLocomotionSettings.hardLandingCooldown': 'How many seconds the player cannot move after a long fall.',
  'PBAvatarLocomotionSettings.doubleJumpHeight': 'How many metres the second jump, in the air, rises.',
  'PBAvatarLocomotionSettings.glidingSpeed': 'The top speed forwards under the glider, in metres per second.',
  'PBAvatarLocomotionSettings.glidingFallingSpeed': 'The top speed downwards under the glider, in metres per second.',

  'PBAvatarModifierArea.area': "The box's width, height and depth in metres. It is centred on the entity.",
  'PBAvatarModifierArea.excludeIds': 'The addresses of players whom the area leaves alone.',
  'PBAvatarModifierArea.modifiers': 'What is done to each avatar inside.',

  'PBCameraModeArea.area': "The box's width, height and depth in metres. It is centred on the entity.",
  'PBCameraModeArea.mode': 'The view that the player has inside. Their own comes back when they leave.',

  'PBAvatarNametag.label': 'One line of text. An empty one still draws its background.',
  'PBAvatarNametag.labelColor': "The colour of the letters. By default it is that of the explorer's name tags.",
  'PBAvatarNametag.backgroundColor':
    "The colour behind the letters. By default it is that of the explorer's name tags.",
  'PBAvatarNametag.borderColor': "The colour of the label's edge. By default it is the background's.",

  'PBAvatarShape.id': 'Tells this avatar from others. It need not be a real address.',
  'PBAvatarShape.name': 'The text over the avatar, which is "NPC" by default.',
  'PBAvatarShape.bodyShape': 'The URN of the base body, which is the female one by default.',
  'PBAvatarShape.skinColor': 'Tints the body and the face.',
  'PBAvatarShape.hairColor': 'Tints the hair, and is brown by default.',
  'PBAvatarShape.eyeColor': 'Tints the irises.',
  'PBAvatarShape.expressionTriggerId': 'The emote to play, such as `wave`.',
  'PBAvatarShape.expressionTriggerTimestamp': 'Raise it to play the same emote again.',
  'PBAvatarShape.talking': 'True shows the sign that the avatar is speaking.',
  'PBAvatarShape.wearables': 'The URNs of what it wears. The explorer dresses the parts that are left out.',
  'PBAvatarShape.emotes': 'The URNs of the emotes that it has.',
  'PBAvatarShape.showOnlyWearables': 'True leaves out the body, as for a display in a shop.',

  'PBBillboard.billboardMode': 'The axes to turn about, which are all by default. `BM_Y` keeps the entity upright.',
  'PBBillboard.targetEntity': 'An entity to face in place of the camera. While that does not exist, nothing is turned.',

  'PBCameraMode.mode': 'How the player sees the scene now.',

  'PBEngineInfo.frameNumber': 'How many frames the explorer has drawn.',
  'PBEngineInfo.totalRuntime': 'How many seconds the scene has run.',
  'PBEngineInfo.tickNumber': 'How many ticks the scene has had. Events carry this number.',
  'PBEngineInfo.sceneHidden': "True while a panel of the explorer's covers the whole scene.",

  'PBExplorerItemPurchaseResult.urn': 'Names the item that was offered.',
  'PBExplorerItemPurchaseResult.timestamp': 'The number of the tick in which it happened.',
  'PBExplorerItemPurchaseResult.requestId': 'The id that the scene gave when it asked for the panel, or 0.',
  'PBExplorerItemPurchaseResult.status': 'How the offer ended. Read its `$case`.',

  'PBExplorerUiEventsResult.timestamp': 'The number of the tick in which it happened.',
  'PBExplorerUiEventsResult.requestId': 'The id that the scene gave when it asked for the panel, or 0.',
  'PBExplorerUiEventsResult.ui': "Which of the explorer's panels it was.",
  'PBExplorerUiEventsResult.event': 'Whether the panel opened or closed. Read its `$case`.',

  PBExplorerItemPurchaseResult_Purchased: 'Says that the player bought the item.',

  PBExplorerItemPurchaseResult_Dismissed: 'Says that the player closed the offer.',

  PBExplorerItemPurchaseResult_Failed: 'Says that the purchase did not go through.',

  PBExplorerUiEventsResult_UiOpened: 'Says that a panel has appeared.',

  PBExplorerUiEventsResult_UiClosed: 'Says that a panel has gone.',

  'PBGltfContainer.src': "The model's path from the scene's folder, such as `models/tree.glb`.",
  'PBGltfContainer.visibleMeshesCollisionMask':
    'The `ColliderLayer`s of the meshes that are drawn. They are on none by default, so add `CL_POINTER` to make them clickable.',
  'PBGltfContainer.invisibleMeshesCollisionMask':
    'The `ColliderLayer`s of the `_collider` meshes. By default they stop both pointers and players.',

  'PBGltfContainerLoadingState.currentState': '`FINISHED` once the model is drawn and its colliders work.',

  'PBGltfNodeModifiers.modifiers': 'One change for each node of the model that is to differ.',

  PBGltfNodeModifiers_GltfNodeModifier: 'A change to one node of a model, or to all.',
  'PBGltfNodeModifiers_GltfNodeModifier.path':
    "The node's path in the model, with slashes between names. An empty one, first in the list, means the whole model.",
  'PBGltfNodeModifiers_GltfNodeModifier.castShadows': 'Replaces whether the node throws a shadow.',
  'PBGltfNodeModifiers_GltfNodeModifier.material': "Replaces the node's material.",

  'PBMaterial.material': 'A PBR or a basic material. `Material.setPbrMaterial` and `setBasicMaterial` fill it in.',

  PBMaterial_UnlitMaterial: 'A surface that looks the same in any light.',
  'PBMaterial_UnlitMaterial.texture':
    "The image on the surface, from `Material.Texture`. The material's colour tints it.",
  'PBMaterial_UnlitMaterial.alphaTest':
    'The opacity, from 0 to 1, below which a pixel is cut out. It is 0.5 by default.',
  'PBMaterial_UnlitMaterial.castShadows': 'False lets light through the surface. It throws a shadow by default.',
  'PBMaterial_UnlitMaterial.diffuseColor': "The surface's colour, which is white by default.",
  'PBMaterial_UnlitMaterial.alphaTexture':
    "An image that gives the surface's opacity. Its own offset and tiling are ignored.",

  'PBMaterial_PbrMaterial.texture':
    "The image on the surface, from `Material.Texture`. The material's colour tints it.",
  'PBMaterial_PbrMaterial.alphaTest': 'The opacity, from 0 to 1, below which a pixel is cut out. It is 0.5 by default.',
  'PBMaterial_PbrMaterial.castShadows': 'False lets light through the surface. It throws a shadow by default.',
  PBMaterial_PbrMaterial: 'A surface that reacts to light, and can shine, reflect or glow.',
  'PBMaterial_PbrMaterial.alphaTexture':
    '@deprecated Only a basic material uses an alpha texture. Give `texture` an alpha channel instead.',
  'PBMaterial_PbrMaterial.emissiveTexture':
    'An image of where the surface glows. Its own offset and tiling are ignored.',
  'PBMaterial_PbrMaterial.bumpTexture':
    'A normal map, which makes a flat surface look uneven. Its own offset and tiling are ignored.',
  'PBMaterial_PbrMaterial.albedoColor':
    "The surface's colour, which is white by default. An alpha below 1 makes it see-through.",
  'PBMaterial_PbrMaterial.emissiveColor':
    'The colour with which it glows. The default, black, is no glow. It lights nothing else.',
  'PBMaterial_PbrMaterial.reflectivityColor': 'Tints its reflections, and is white by default.',
  'PBMaterial_PbrMaterial.transparencyMode': 'How alpha is used. By default the explorer chooses.',
  'PBMaterial_PbrMaterial.metallic': 'From 0 for plastic or stone to 1 for metal. It is 0.5 by default.',
  'PBMaterial_PbrMaterial.roughness': 'From 0 for a mirror to 1 for chalk. It is 0.5 by default.',
  'PBMaterial_PbrMaterial.specularIntensity': 'Multiplies the highlights. It is 1 by default.',
  'PBMaterial_PbrMaterial.emissiveIntensity': 'Multiplies the glow. It is 2 by default.',
  'PBMaterial_PbrMaterial.directIntensity': 'Multiplies the light that falls straight on it. It is 1 by default.',

  'PBInputModifier.mode': 'What is turned off, from `InputModifier.Mode.Standard`.',

  PBInputModifier_StandardInput: 'The ways of moving to turn off. Those that are left out still work.',
  'PBInputModifier_StandardInput.disableAll': 'True stops every way of moving, whatever the other fields say.',
  'PBInputModifier_StandardInput.disableWalk': 'True takes away the slowest pace.',
  'PBInputModifier_StandardInput.disableJog': 'True takes away the usual pace.',
  'PBInputModifier_StandardInput.disableRun': 'True takes away the fastest pace.',
  'PBInputModifier_StandardInput.disableJump': 'True keeps the player from jumping.',
  'PBInputModifier_StandardInput.disableEmote': 'True keeps the player from starting emotes.',
  'PBInputModifier_StandardInput.disableDoubleJump': 'True takes away the second jump, in the air.',
  'PBInputModifier_StandardInput.disableGliding': 'True keeps the glider shut.',

  'PBLightSource.active': 'False switches the light off, and keeps its settings.',
  'PBLightSource.color': "The light's colour, which is white by default.",
  'PBLightSource.intensity': 'The brightness in candelas, which is 16,000 by default.',
  'PBLightSource.range':
    'How many metres the light reaches. By default, or if negative, it is the fourth root of the intensity.',
  'PBLightSource.shadow': 'True has things in the light throw shadows. It is false by default.',
  'PBLightSource.shadowMaskTexture': 'An image through which the light shines, like a slide.',
  'PBLightSource.type': 'A point or a spot, from `LightSource.Type`.',

  PBLightSource_Point: 'A light that shines in all directions.',

  PBLightSource_Spot: 'A light that shines in a cone.',
  'PBLightSource_Spot.innerAngle':
    'The width in degrees of the fully lit part, up to `outerAngle`. It is 21.8 by default.',
  'PBLightSource_Spot.outerAngle':
    'The width in degrees at which the light has faded out, up to 179. It is 30 by default.',

  'PBMainCamera.virtualCameraEntity':
    'The entity whose VirtualCamera is in use. `undefined` gives the player their own camera back.',

  'PBMapPin.position': 'The parcel at which the pin stands.',
  'PBMapPin.texture': 'The picture on the pin.',
  'PBMapPin.iconSize': 'How large the pin is drawn.',
  'PBMapPin.title': "The heading of the pin's card.",
  'PBMapPin.description': 'The text under the heading.',

  'PBMeshCollider.collisionMask':
    'The `ColliderLayer`s that it is on, joined with `|`. By default it stops both pointers and players.',
  'PBMeshCollider.mesh': 'The shape. `MeshCollider.setBox` and its like fill it in.',

  'PBMeshRenderer.mesh': 'The shape. `MeshRenderer.setBox` and its like fill it in.',

  PBMeshCollider_BoxMesh: "A cube of 1 m, before the entity's scale.",

  PBMeshRenderer_BoxMesh: "A cube of 1 m, before the entity's scale.",
  'PBMeshRenderer_BoxMesh.uvs':
    'A pair of texture coordinates for each corner of each face. With none, each face shows the whole image.',

  PBMeshCollider_CylinderMesh: "An upright cylinder or cone that is 1 m tall, before the entity's scale.",
  'PBMeshCollider_CylinderMesh.radiusTop': 'In metres, and 0.5 by default. 0 makes a cone.',
  'PBMeshCollider_CylinderMesh.radiusBottom': 'In metres, and 0.5 by default.',

  PBMeshRenderer_CylinderMesh: "An upright cylinder or cone that is 1 m tall, before the entity's scale.",
  'PBMeshRenderer_CylinderMesh.radiusTop': 'In metres, and 0.5 by default. 0 makes a cone.',
  'PBMeshRenderer_CylinderMesh.radiusBottom': 'In metres, and 0.5 by default.',

  PBMeshCollider_PlaneMesh: "An upright square of 1 m, before the entity's scale.",

  PBMeshRenderer_PlaneMesh: "An upright square of 1 m, before the entity's scale.",
  'PBMeshRenderer_PlaneMesh.uvs':
    'A pair of texture coordinates for each corner, front and then back: 16 numbers. With none, the whole image shows.',

  PBMeshCollider_SphereMesh: "A ball that is 1 m across, before the entity's scale.",

  PBMeshRenderer_SphereMesh: "A ball that is 1 m across, before the entity's scale.",

  'PBNftShape.urn': 'Names the token, as `urn:decentraland:ethereum:erc721:CONTRACT:TOKEN`.',
  'PBNftShape.style': 'The frame round the picture, which is the classic one by default.',
  'PBNftShape.color': "Shows through the picture's transparent parts. It is a pale violet by default.",

  'PBParticleSystem.active': 'False stops new particles from being born.',
  'PBParticleSystem.rate': 'How many particles are born each second. It is 10 by default.',
  'PBParticleSystem.maxParticles': 'How many may live at once. It is 1,000 by default.',
  'PBParticleSystem.lifetime': 'How many seconds each lives. It is 5 by default.',
  'PBParticleSystem.gravity': 'Multiplies the pull of gravity on them. A negative one lifts them.',
  'PBParticleSystem.additionalForce': "A steady push in the scene's axes, like wind.",
  'PBParticleSystem.initialSize': 'Each is born with a random size in this range.',
  'PBParticleSystem.sizeOverTime': 'Scales each from `start` at its birth to `end` at its death.',
  'PBParticleSystem.initialRotation': 'How each is turned at its birth.',
  'PBParticleSystem.rotationOverTime': 'How fast each spins about each axis, given as a rotation.',
  'PBParticleSystem.faceTravelDirection': 'True turns each along its path.',
  'PBParticleSystem.initialColor': 'Each is born with a random colour in this range.',
  'PBParticleSystem.colorOverTime': 'Tints each from `start` at its birth to `end` at its death.',
  'PBParticleSystem.initialVelocitySpeed': 'Each is born with a random speed in this range, in metres per second.',
  'PBParticleSystem.texture': 'The image of one particle, or a sheet of them.',
  'PBParticleSystem.blendMode': 'How they mix with what is behind them, which is by alpha by default.',
  'PBParticleSystem.billboard': 'False stops them from facing the camera.',
  'PBParticleSystem.spriteSheet': 'Plays `texture` as a grid of frames.',
  'PBParticleSystem.shape': 'Where they are born, from `ParticleSystem.Shape`.',
  'PBParticleSystem.loop': 'False emits for one cycle only.',
  'PBParticleSystem.prewarm': 'True starts a looping system as if it had run for a cycle.',
  'PBParticleSystem.simulationSpace': 'Whether they move with the entity, as by default, or stay behind.',
  'PBParticleSystem.limitVelocity': 'Slows those that go too fast.',
  'PBParticleSystem.playbackState': 'Pauses, clears or runs the whole system.',
  'PBParticleSystem.bursts': 'Groups that are born at once, besides those of `rate`.',

  PBParticleSystem_SpriteSheetAnimation: "The grid of frames in a particle's texture.",
  'PBParticleSystem_SpriteSheetAnimation.tilesX': 'How many frames lie side by side.',
  'PBParticleSystem_SpriteSheetAnimation.tilesY': 'How many frames lie above each other.',
  'PBParticleSystem_SpriteSheetAnimation.framesPerSecond': 'How fast the frames change. It is 30 by default.',

  PBParticleSystem_LimitVelocity: 'A speed limit for particles.',
  'PBParticleSystem_LimitVelocity.speed': 'The limit, in metres per second.',
  'PBParticleSystem_LimitVelocity.dampen':
    'The share of the excess that is lost in each frame. The default, 1, is all.',

  PBParticleSystem_Point: 'An emitter with no size.',

  PBParticleSystem_Sphere: 'An emitter in the shape of a ball.',
  'PBParticleSystem_Sphere.radius': 'In metres, and 1 by default.',

  PBParticleSystem_Cone: 'An emitter that sprays from a disc.',
  'PBParticleSystem_Cone.angle': "The degrees between the spray's middle and its edge. It is 25 by default.",
  'PBParticleSystem_Cone.radius': "The disc's radius in metres, which is 1 by default.",

  PBParticleSystem_Box: 'An emitter in the shape of a box.',
  'PBParticleSystem_Box.size': 'Its three sides in metres, each 1 by default.',

  PBParticleSystem_BurstConfiguration: 'The bursts of a ParticleSystem.',
  'PBParticleSystem_BurstConfiguration.values': 'Each burst, with its own time.',

  PBParticleSystem_Burst: 'A group of particles that are born at once.',
  'PBParticleSystem_Burst.time': "How many seconds into the system's cycle it comes.",
  'PBParticleSystem_Burst.count': 'How many particles it has.',
  'PBParticleSystem_Burst.cycles': 'How often it comes, which is once by default. 0 is without end.',
  'PBParticleSystem_Burst.interval': 'The seconds between its repeats, 0.01 by default.',
  'PBParticleSystem_Burst.probability': 'The chance, from 0 to 1, that it comes at all. It is 1 by default.',

  'PBPhysicsCombinedForce.vector': 'The way of the push. Its length is the strength.',

  'PBPhysicsCombinedImpulse.vector': 'The way of the push. Its length is the strength.',
  'PBPhysicsCombinedImpulse.eventId': 'Must rise for each new impulse, since the explorer applies an id only once.',

  'PBPlayerIdentityData.address': 'Identifies the player on every machine. It is the `userId` of other APIs.',
  'PBPlayerIdentityData.isGuest': 'True for a player who has not signed in with a wallet.',

  'PBPointerEvents.pointerEvents': 'One entry for each kind of event and button that the entity listens to.',

  PBPointerEvents_Info: 'The button, the hint and the range of one entry.',
  'PBPointerEvents_Info.button': 'The button that counts. Any does by default.',
  'PBPointerEvents_Info.hoverText':
    'The hint that is shown while the player points at the entity, "Interact" by default.',
  'PBPointerEvents_Info.maxDistance':
    'How near the player must be, in metres. It is 10 unless this or `maxCameraDistance` is given.',
  'PBPointerEvents_Info.showFeedback': 'False hides both the hint and the outline.',
  'PBPointerEvents_Info.showHighlight': 'False hides the outline, and keeps the hint.',
  'PBPointerEvents_Info.maxPlayerDistance': '@deprecated This is an older name for `maxDistance`.',
  'PBPointerEvents_Info.priority':
    'Decides between entities that could take the same event: the highest gets it. It is 0 by default.',
  'PBPointerEvents_Info.maxCameraDistance':
    'How near the camera must be, in metres. With `maxDistance` too, meeting either is enough.',

  PBPointerEvents_Entry: 'One kind of event that an entity listens to.',
  'PBPointerEvents_Entry.eventType': 'Whether it is a press, a release, a hover or an approach.',
  'PBPointerEvents_Entry.eventInfo': 'The button, the hint and the range.',
  'PBPointerEvents_Entry.interactionType':
    'Whether the player must point at the entity, as by default, or only be near.',

  'PBPointerLock.isPointerLocked': 'True while the mouse turns the camera, and no cursor shows.',

  'PBPrimaryPointerInfo.pointerType': 'The device that the player points with.',
  'PBPrimaryPointerInfo.screenCoordinates': 'Where the cursor is, in pixels.',
  'PBPrimaryPointerInfo.screenDelta': 'How many pixels the cursor has moved since the last frame.',
  'PBPrimaryPointerInfo.worldRayDirection': 'The way from the camera through the cursor, as for a Raycast.',

  'PBRaycast.timestamp': "Any number of the scene's. The result repeats it, so that the two can be matched.",
  'PBRaycast.originOffset': 'Where the ray starts, relative to the entity.',
  'PBRaycast.direction': "The aim: a direction of the entity's or of the scene's, a point, or another entity.",
  'PBRaycast.maxDistance': "The ray's length in metres.",
  'PBRaycast.queryType': 'Whether to report one hit, all or none.',
  'PBRaycast.continuous': 'True casts the ray on every tick. By default it is cast once.',
  'PBRaycast.collisionMask':
    "The `ColliderLayer`s that it can hit, joined with `|`. By default those are the pointer's and the physics layer.",

  'PBRealmInfo.baseUrl': "The address of the realm's server.",
  'PBRealmInfo.realmName': 'What the realm or the World is called.',
  'PBRealmInfo.networkId': "The id of the realm's blockchain, where 1 is Ethereum's main one.",
  'PBRealmInfo.commsAdapter': 'Says how the explorer connects to other players.',
  'PBRealmInfo.isPreview': "True on an author's machine, and false once the scene is deployed.",
  'PBRealmInfo.room': 'Identifies the group of players that the explorer has joined.',
  'PBRealmInfo.isConnectedSceneRoom': 'Whether messages can now reach the other players in this scene.',

  'PBSkyboxTime.fixedTime': 'The seconds since midnight, up to 86,400. Noon is 43,200.',
  'PBSkyboxTime.transitionMode': "Which way the sky's clock runs to get there. It runs forwards by default.",

  'PBTextShape.text': 'What is written. A line break starts a new line.',
  'PBTextShape.font': 'The typeface, which is sans-serif by default.',
  'PBTextShape.fontSize': "The size of the letters, 10 by default. The entity's scale multiplies it.",
  'PBTextShape.fontAutoSize': 'True fits the letters to `width` and `height`, and ignores `fontSize`.',
  'PBTextShape.textAlign': 'Where the text sits in its box. It is in the middle by default.',
  'PBTextShape.width': "How wide the text's box is, for wrapping and fitting. It is 1 by default.",
  'PBTextShape.height': "How tall the text's box is, for fitting. It is 1 by default.",
  'PBTextShape.lineSpacing': 'Adds room between lines. It is 0 by default.',
  'PBTextShape.lineCount': 'Leaves out the lines after this many.',
  'PBTextShape.textWrapping': 'True breaks lines at `width`. By default they run on.',
  'PBTextShape.shadowBlur': "Softens the edge of the letters' shadow. It is 0 by default.",
  'PBTextShape.shadowOffsetX': "Shifts the letters' shadow sideways.",
  'PBTextShape.shadowOffsetY': "Shifts the letters' shadow up or down.",
  'PBTextShape.outlineWidth': 'How thick a line runs round each letter. The default, 0, is none.',
  'PBTextShape.shadowColor': "The colour of the letters' shadow, which is white by default.",
  'PBTextShape.outlineColor': 'The colour of the line round each letter, which is white by default.',
  'PBTextShape.textColor': 'The colour of the letters, which is white by default.',

  'PBUiDropdown.font': 'The typeface, which is sans-serif by default.',
  'PBUiDropdown.textAlign': 'Where the text sits in its box. It is in the middle by default.',
  'PBUiDropdown.acceptEmpty': 'True lets the list start with nothing chosen.',
  'PBUiDropdown.emptyLabel': 'The text that shows while nothing is chosen.',
  'PBUiDropdown.options': 'The texts to choose from, in order.',
  'PBUiDropdown.selectedIndex':
    'The chosen option, counted from 0. By default it is the first, or none with `acceptEmpty`.',
  'PBUiDropdown.disabled': 'True keeps the player from opening the list.',
  'PBUiDropdown.color': 'The colour of the text, which is black by default.',
  'PBUiDropdown.fontSize': "The text's size in the canvas's pixels, which is 10 by default.",

  'PBUiInput.font': 'The typeface, which is sans-serif by default.',
  'PBUiInput.textAlign': 'Where the text sits in its box. It is in the middle by default.',
  'PBUiInput.color': 'The colour of the text, which is black by default.',
  'PBUiInput.fontSize': "The text's size in the canvas's pixels, which is 10 by default.",
  'PBUiInput.placeholder': 'A hint that shows while the field is empty.',
  'PBUiInput.placeholderColor': 'The colour of the hint, which is dark grey by default.',
  'PBUiInput.disabled': 'True keeps the player from typing in the field.',
  'PBUiInput.value': 'Text that the scene puts into the field.',

  'PBUiText.font': 'The typeface, which is sans-serif by default.',
  'PBUiText.textAlign': 'Where the text sits in its box. It is in the middle by default.',
  'PBUiText.color': 'The colour of the letters, which is white by default.',
  'PBUiText.fontSize': "The text's size in the canvas's pixels, which is 10 by default.",
  'PBUiText.value': 'The text to show. `<b>` and `<i>` tags make parts of it bold or italic.',
  'PBUiText.textWrap': 'Whether long text breaks into lines, as it does by default.',

  'PBTouchScreenControls.touchInputs':
    "The buttons that differ from the explorer's own. Those that are not listed are shown.",
  'PBTouchScreenControls.mainAction':
    'What the large central button does, which is to jump by default. An action that has no button is ignored.',
  'PBTouchScreenControls.hideJoystick': 'True takes away the stick for walking.',
  'PBTouchScreenControls.hideCrosshair': 'True takes away the aiming mark.',

  PBTouchScreenControls_TouchInput: 'A change to one button of a touch screen.',
  'PBTouchScreenControls_TouchInput.inputAction': 'The action whose button is meant.',
  'PBTouchScreenControls_TouchInput.hide': 'True takes the button away.',
  'PBTouchScreenControls_TouchInput.icon': "An image to draw on the button, in place of the explorer's.",

  'PBTriggerArea.mesh': "The area's shape, which is a box by default. The entity's scale sizes it.",
  'PBTriggerArea.collisionMask':
    'The `ColliderLayer`s that it senses. The default is every avatar, and `CL_MAIN_PLAYER` is the local one alone.',

  'PBTriggerAreaResult.triggeredEntity': "The area's own entity. What came or went is `trigger.entity`.",
  'PBTriggerAreaResult.triggeredEntityPosition': 'Where the area was at that moment.',
  'PBTriggerAreaResult.triggeredEntityRotation': 'How the area was turned at that moment.',
  'PBTriggerAreaResult.eventType': 'Whether the thing came, stayed or went.',
  'PBTriggerAreaResult.timestamp': "Orders the area's events of coming and going: a later one has a higher number.",
  'PBTriggerAreaResult.trigger': 'The thing that came, stayed or went.',

  PBTriggerAreaResult_Trigger: 'A thing that has set off a TriggerArea, as it was at that moment.',
  'PBTriggerAreaResult_Trigger.entity': 'Its entity, which is `engine.PlayerEntity` for the local player.',
  'PBTriggerAreaResult_Trigger.layers': 'The `ColliderLayer`s that it is on, as one mask.',
  'PBTriggerAreaResult_Trigger.position': 'Where it was.',
  'PBTriggerAreaResult_Trigger.rotation': 'How it was turned.',
  'PBTriggerAreaResult_Trigger.scale': 'How large it was.',

  'PBTween.duration': 'How long it takes, in milliseconds. A continuous tween with 0 never ends.',
  'PBTween.easingFunction': 'How it speeds up and slows down. Continuous tweens ignore it.',
  'PBTween.mode': 'What changes and how, from `Tween.Mode`.',
  'PBTween.playing': 'False pauses the tween, and true, the default, lets it go on.',
  'PBTween.currentTime': 'The share of the way at which it starts, from 0 to 1. Read TweenState for its progress.',

  Move: 'A tween between two positions.',
  'Move.start': "The position to jump to first, in metres within the entity's parent.",
  'Move.end': "The position to arrive at, in metres within the entity's parent.",
  'Move.faceDirection': "True also turns the entity's +Z along its way.",

  'MoveRotateScale.positionStart': "The position to jump to first, in metres within the entity's parent.",
  'MoveRotateScale.positionEnd': "The position to arrive at, in metres within the entity's parent.",
  'MoveRotateScale.rotationStart': "The rotation to jump to first, within the entity's parent.",
  'MoveRotateScale.rotationEnd': 'The rotation to arrive at.',
  'MoveRotateScale.scaleStart': 'The scale to jump to first.',
  'MoveRotateScale.scaleEnd': 'The scale to arrive at.',
  MoveRotateScale: 'A tween of position, rotation and scale together.',

  Rotate: 'A tween between two rotations, by the shorter way.',
  'Rotate.start': "The rotation to jump to first, within the entity's parent.",
  'Rotate.end': 'The rotation to arrive at.',

  Scale: 'A tween between two sizes.',
  'Scale.start': 'The scale to jump to first.',
  'Scale.end': 'The scale to arrive at.',

  TextureMove: "A tween of the offset or the tiling of an entity's texture.",
  'TextureMove.start': 'The offset or the tiling to jump to first.',
  'TextureMove.end': 'The offset or the tiling to arrive at.',
  'TextureMove.movementType': 'Whether the offset changes, as by default, or the tiling.',

  'TextureMoveContinuous.movementType': 'Whether the offset changes, as by default, or the tiling.',
  TextureMoveContinuous: "A tween that changes a texture's offset or tiling steadily.",
  'TextureMoveContinuous.direction': 'The way to slide, in u and v. Its length does not count.',
  'TextureMoveContinuous.speed': 'In texture widths per second.',

  RotateContinuous: 'A tween that spins an entity steadily.',
  'RotateContinuous.direction': 'A rotation about the axis to spin round. Its angle does not count.',
  'RotateContinuous.speed': 'In degrees per second.',

  MoveContinuous: 'A tween that moves an entity steadily from where it is.',
  'MoveContinuous.direction': 'The way to go. Its length does not count.',
  'MoveContinuous.speed': 'In metres per second.',

  'PBTweenSequence.sequence': "The tweens still to play. Each is taken off the list as it becomes the entity's Tween.",
  'PBTweenSequence.loop': 'How to go on after the last one. Without it, the entity stops there.',

  'PBTweenState.state': 'Whether the tween runs, is paused or has ended.',
  'PBTweenState.currentTime': 'The share of its duration that has passed, from 0 to 1.',

  'PBUiBackground.color': 'Fills the element, or tints its image.',
  'PBUiBackground.texture': 'An image or a portrait to draw.',
  'PBUiBackground.textureMode': 'How the image fills the element.',
  'PBUiBackground.textureSlices':
    'For nine slices: the share of the image that each edge takes. Each is a third by default.',
  'PBUiBackground.uvs':
    'For a stretched image: the part to show, as four pairs of u and v, clockwise from the bottom left.',

  'PBUiCanvasInformation.devicePixelRatio': "How many of the device's pixels one of the canvas's takes.",
  'PBUiCanvasInformation.width': 'How many of its own pixels the canvas has from side to side.',
  'PBUiCanvasInformation.height': 'How many of its own pixels the canvas has from top to bottom.',
  'PBUiCanvasInformation.interactableArea':
    "How far in from each edge the explorer's own interface reaches. It changes as that does.",
  'PBUiCanvasInformation.screenInsetArea': "How far in from each edge a phone's notch and bars reach.",

  'PBUiDropdownResult.value': 'The index of the chosen option, from 0.',

  'PBUiInputBinding.actions': 'The buttons that count as held. They reach the scene, and also move the player.',

  'PBUiInputResult.value': "The field's whole text.",
  'PBUiInputResult.isSubmit': 'True if the player pressed Enter, and not for an edit.',

  'PBUiTransform.parent': 'The element that holds this one, or 0 for the canvas.',
  'PBUiTransform.rightOf': 'The sibling that this one follows, or 0 for the first.',
  'PBUiTransform.alignContent': 'Where the lines of wrapped children go. They are at the start by default.',
  'PBUiTransform.alignItems': "Where each child goes across the layout's direction. They are stretched by default.",
  'PBUiTransform.flexWrap': 'Whether children that do not fit start a new line.',
  'PBUiTransform.flexShrink': 'How readily the element gives way when its parent is too small. It is 1 by default.',
  'PBUiTransform.positionType': 'Whether the element follows its siblings, or is placed by itself.',
  'PBUiTransform.alignSelf': "Overrides the parent's `alignItems` for this element.",
  'PBUiTransform.flexDirection': 'The direction in which children follow one another.',
  'PBUiTransform.justifyContent': 'Where the children go along that direction.',
  'PBUiTransform.overflow': 'Whether children that reach beyond the element are shown, cut off or scrolled to.',
  'PBUiTransform.display': 'Can hide the element and its children, and free their room.',
  'PBUiTransform.flexGrow': "The element's share of its parent's spare room.",
  'PBUiTransform.pointerFilter': 'Whether the element keeps the pointer from what lies behind. It does not by default.',
  'PBUiTransform.opacity': 'Fades the element and its children, from 0 for invisible to 1, which is the default.',
  'PBUiTransform.zIndex': 'A higher one is drawn in front of its siblings. It is 0 by default.',

  'PBVirtualCamera.defaultTransition': 'How the view travels to this camera. Without it, the view cuts.',
  'PBVirtualCamera.lookAtEntity': "An entity to keep in the middle of the view, whatever the camera's own rotation.",
  'PBVirtualCamera.fov': 'The field of view in degrees, which is 60 by default.',

  'PBVisibilityComponent.visible': 'False hides the entity. It is shown by default.',
  'PBVisibilityComponent.propagateToChildren':
    'True applies it to the entities below too, except those that have a VisibilityComponent of their own.',

  PBColor3: 'A colour whose channels go from 0 to 1. A `Color3` fits it.',

  PBColor4: 'A colour with an opacity, all from 0 to 1. A `Color4` fits it.',

  ColorRange: 'Two colours, and those between them.',
  'ColorRange.start': "The colour at one end, or at a particle's birth.",
  'ColorRange.end': "The colour at the other end, or at a particle's death.",

  FloatRange: 'Two numbers, and those between them.',
  'FloatRange.start': "The number at one end, or at a particle's birth.",
  'FloatRange.end': "The number at the other end, or at a particle's death.",

  PBPosition: 'A point, in metres.',

  PBVector3: 'A point, a direction or a size. A `Vector3` fits it.',

  PBVector2: 'A point or a direction on a texture or on the screen.',

  PBQuaternion: 'A rotation. Make one with `Quaternion.fromEulerDegrees`.',

  Texture: 'An image from a file or from the web.',
  'Texture.src': "The image's path from the scene's folder, or its URL.",
  'Texture.wrapMode':
    "What is drawn beyond the image's edges. It is clamped by default, so choose `TWM_REPEAT` to tile it.",
  'Texture.filterMode': 'How pixels are blended when the image is scaled. It is bilinear by default.',
  'Texture.offset': 'Slides the image, in its own widths and heights.',
  'Texture.tiling':
    "How often the image fits across and up the surface, once each by default. Only a material's main texture uses it.",

  'AvatarTexture.wrapMode':
    "What is drawn beyond the image's edges. It is clamped by default, so choose `TWM_REPEAT` to tile it.",
  'AvatarTexture.filterMode': 'How pixels are blended when the image is scaled. It is bilinear by default.',
  AvatarTexture: "A player's portrait, as a texture.",
  'AvatarTexture.userId': 'The address of the player to show.',

  'VideoTexture.wrapMode':
    "What is drawn beyond the image's edges. It is clamped by default, so choose `TWM_REPEAT` to tile it.",
  'VideoTexture.filterMode': 'How pixels are blended when the image is scaled. It is bilinear by default.',
  VideoTexture: 'A playing video, as a texture.',
  'VideoTexture.videoPlayerEntity': 'The entity that has the VideoPlayer. Many textures can share one.',

  TextureUnion: 'Any kind of texture. Make one with `Material.Texture`.',
  'TextureUnion.tex': 'The image, the portrait or the video.',

  BorderRect: 'A distance inwards from each edge of a rectangle.',
  'BorderRect.top': 'The distance down from the upper edge.',
  'BorderRect.left': 'The distance in from the left edge.',
  'BorderRect.right': 'The distance in from the right edge.',
  'BorderRect.bottom': 'The distance up from the lower edge.',

  Rect: 'A rectangle, by one corner and its size.',
  'Rect.width': 'Its size along x.',
  'Rect.height': 'Its size along y.'
}
