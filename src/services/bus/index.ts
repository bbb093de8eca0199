import type { Provider } from '../../container/index.js'
import { CommandBus } from './command-bus.js'

export { Bus, type BusMiddleware, Command, CommandBus, type CommandHandler } from './command-bus.js'

export const busProvider: Provider = { register: (container) => void container.singleton(CommandBus) }
