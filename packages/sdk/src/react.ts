/** What stands in for `react` in a bundle, so that its hooks work in `react-ecs` components. */
import * as React from '@diorama/ui/react'

export * from '@diorama/ui/react'
export default React
