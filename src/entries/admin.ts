export {
  type AdminOptions,
  admin,
  discoverResources,
  type Resource,
  type ResourceOptions,
  resource,
} from '../admin/index.js'
