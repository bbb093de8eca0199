export { type AccessorOptions, accessors, members, type Trait, trait, traitsOf, withTraits } from '../traits/index.js'
