import type { Provider } from '../../container/index.js'
import { EventDispatcher } from './dispatcher.js'

export { EventDispatcher, type EventListener, Events } from './dispatcher.js'

export const eventsProvider: Provider = { register: (container) => void container.singleton(EventDispatcher) }
