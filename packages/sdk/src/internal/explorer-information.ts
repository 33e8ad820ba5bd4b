import { getExplorerInformation } from '~system/Runtime'

/** An old explorer lacks the function. It then rejects, where a plain call would throw and end the scene as it loads. */
export const explorerInformation = async (): ReturnType<typeof getExplorerInformation> => getExplorerInformation({})
