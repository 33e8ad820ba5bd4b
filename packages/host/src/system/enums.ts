/** The enums that the typings of `~system` modules declare, and that scenes therefore import as values. */
function numbered(names: string): Record<string, string | number> {
  const members = [...names.split(' ').entries(), [-1, 'UNRECOGNIZED'] as const]
  return Object.fromEntries(
    members.flatMap(([number, name]) => [
      [name, number],
      [number, name]
    ])
  )
}

export const SYSTEM_ENUMS: Record<string, object> = {
  CommsApi: { VideoTrackSourceType: numbered('VTST_UNKNOWN VTST_CAMERA VTST_SCREEN_SHARE') },
  EngineApi: { EventDataType: numbered('EDT_GENERIC EDT_POSITION_CHANGED EDT_ROTATION_CHANGED') },
  RestrictedActions: {
    OpenExplorerUiResult: numbered(
      'UNSPECIFIED OPENED WAS_ALREADY_OPEN REJECTED_NOT_CURRENT_SCENE REJECTED_FEATURE_DISABLED REJECTED_NO_USER_GESTURE'
    )
  }
}
