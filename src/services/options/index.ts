import type { Provider } from '../../container/index.js'
import { Database } from '../../database/index.js'
import { OptionRegistry, type OptionsConfig } from './options.js'
import { databaseOptions, memoryOptions } from './store.js'

export { type Option, OptionRegistry, Options, type OptionsConfig, option } from './options.js'

export function optionsProvider(config?: OptionsConfig): Provider {
  return {
    register: (container) =>
      void container.singleton(
        OptionRegistry,
        () => new OptionRegistry(databaseOptions(container.make(Database)), config),
      ),
    boot: (container) =>
      config
        ? container
            .make(OptionRegistry)
            .has('corvel')
            .then(() => {})
        : undefined,
  }
}

/** Options in memory, for `swap(Options, …)`. */
export function fakeOptions(config?: OptionsConfig): OptionRegistry {
  return new OptionRegistry(memoryOptions(), config)
}
