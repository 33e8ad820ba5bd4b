export { ClusterNode } from './cluster-node.js'
