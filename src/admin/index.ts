export { type AdminOptions, admin } from './provider.js'
export { discoverResources } from './resources/discover.js'
export { type Resource, type ResourceOptions, resource } from './resources/resource.js'
export { tokenSignIn } from './sign-in/token.js'
