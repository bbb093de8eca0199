import { defineCommand } from 'citty'
import { seed } from '../../orm/index.js'
import { CorvelError } from '../../support/index.js'
import { countFrom } from '../dispatch.js'
import { envOf, Project } from '../project.js'
import { confirmInProduction, FORCE, working } from '../terminal.js'

export const seedCommand = defineCommand({
  meta: { name: 'seed', description: 'Run src/seed.ts, in one transaction' },
  args: {
    seed: { type: 'string', description: 'A number that makes the random values the same each time' },
    force: FORCE,
  },

  async run({ args }) {
    const options = args.seed === undefined ? {} : { seed: countFrom('--seed', args.seed) }
    const project = await Project.open()
    await project.run(async (app) => {
      const { default: seeder } = await project.module('seed')
      if (typeof seeder !== 'function')
        throw new CorvelError('E_NO_APP', 'src/seed.ts must export a function as its default.')
      await confirmInProduction(envOf(app), 'seed the database', args.force)
      await working('Seeding', () => seed(() => seeder(), options))
      console.log('Seeded.')
    })
  },
})
