import cluster from 'node:cluster'
import { defineCommand } from 'citty'
import { loadEnvFile } from '../../app/index.js'
import { countFrom, misuse } from '../dispatch.js'
import { Project } from '../project.js'
import { ADDRESS, serve } from '../serving/serve.js'
import { superviseWorkers } from '../serving/workers.js'

export const startCommand = defineCommand({
  meta: { name: 'start', description: 'Serve the built app, in production' },
  args: {
    ...ADDRESS,
    workers: { type: 'string', default: '1', description: 'How many processes to serve from' },
    'web-only': { type: 'boolean', description: 'Leave jobs and scheduled tasks to corvel work' },
  },

  async run({ args }) {
    loadEnvFile()
    process.env.NODE_ENV ||= 'production'
    const workers = countFrom('--workers', args.workers)
    const project = await Project.open('dist')
    if (workers > 1 && cluster.isPrimary) return superviseWorkers(workers)
    if (cluster.isWorker && ((await project.app()).config.session?.store ?? 'memory') === 'memory')
      throw misuse("Several workers cannot share sessions in memory. Give createApp() session: { store: 'database' }.")
    await serve(project, { ...args, work: !args['web-only'] })
  },
})

export const workCommand = defineCommand({
  meta: { name: 'work', description: 'Run jobs and scheduled tasks, with no server' },

  async run() {
    const app = await (await Project.open()).app()
    await app.work({ closeOnSignals: true }).catch(async (error) => {
      await app.close()
      throw error
    })
    // An app with no jobs has nothing that would keep the process running.
    const idle = setInterval(() => {}, 3_600_000)
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => clearInterval(idle))
    console.log('Working. Stop with Ctrl-C.')
  },
})
