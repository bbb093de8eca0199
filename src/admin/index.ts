export type { RecordRule, Rule } from './access/rule.js'
export { AuditTrail } from './audit/trail.js'
export { Box, Grid, Stat } from './components/boxes.js'
export { Chart, type ChartData } from './components/chart.js'
export type { Widget } from './dashboard/widget.js'
export type { AdminOptions, CustomPage } from './options.js'
export { admin } from './provider.js'
export {
  type ActionOptions,
  type FieldOptions,
  type ResourceDefinition,
  type ResourceOptions,
  resource,
} from './resources/definition.js'
export { discoverResources } from './resources/discover.js'
export { AdminPage } from './shell/admin-page.js'
export type { Theme } from './shell/themes.js'
export { tokenSignIn } from './sign-in/token.js'
