/** @jsxRuntime automatic */
/** @jsxImportSource corvel */
import { createAuth, DB, Form, Input, job, option, redirect, route, view } from 'corvel'
import { AdminPage, admin, Box, Chart, Grid, resource, Stat } from 'corvel/admin'
import { belongsTo, belongsToMany, column, describeModel, hasMany, model } from 'corvel/orm'
import { z } from 'zod'

// A small app that uses all that the admin has. Its data is made up.

const tables = {
  users: {
    id: column.id(),
    email: column.string().email().unique(),
    password: column.password(),
    role: column.enum(['owner', 'editor', 'viewer', 'guest']).default('editor').guarded(),
    salary: column.decimal(10, 2).nullable(),
    notes: column.text().nullable().hidden(),
    banned: column.boolean().default(false),
  },
  tags: { id: column.id(), name: column.string().unique() },
  projects: {
    id: column.id(),
    title: column.string(80),
    ownerId: column.integer().references('users'),
    status: column.enum(['draft', 'active', 'done']).default('draft'),
    budget: column.decimal(10, 2).nullable(),
    rating: column.integer().min(1).max(5).nullable(),
    featured: column.boolean().default(false),
    startsOn: column.date().nullable(),
    endsOn: column.date().nullable(),
    brief: column.text().nullable(),
    photos: column.json().nullable(),
    settings: column.json().nullable(),
  },
  project_tag: {
    projectId: column.integer().references('projects', { onDelete: 'cascade' }).primary(),
    tagId: column.integer().references('tags', { onDelete: 'cascade' }).primary(),
  },
  tasks: {
    id: column.id(),
    projectId: column.integer().references('projects', { onDelete: 'cascade' }).nullable(),
    title: column.string(),
    dueAt: column.instant().nullable(),
    locked: column.boolean().default(false),
  },
}

export class User extends model('users', tables.users, { globalScopes: { active: (q) => q.where('banned', false) } }) {}
export class Tag extends model('tags', tables.tags) {}
export class ProjectTag extends model('project_tag', tables.project_tag) {}
export class Task extends model('tasks', tables.tasks) {}
export class Project extends model('projects', tables.projects, {
  timestamps: true,
  softDeletes: true,
  validate: ({ startsOn, endsOn }) => ({
    endsOn: endsOn && startsOn && endsOn < startsOn && 'It must not end before it starts.',
  }),
}) {
  relations() {
    return {
      owner: belongsTo(User, 'ownerId'),
      tasks: hasMany(Task, 'projectId'),
      tags: belongsToMany(Tag, ProjectTag, 'projectId', 'tagId'),
    }
  }
}

export const PASSWORD = 'a long password'
export const auth = createAuth(User)
export const failing = job('send-invoice', () => Promise.reject(new Error('The mail server said no.')), { attempts: 1 })
const isOwner = async () => (await auth.user()).role === 'owner'

const Reports = ({ total }) => (
  <AdminPage title="Reports">
    <Grid name="reports">
      <Stat label="Projects" value={total} />
      <Box title="Spending" span={8}>
        <Chart
          type="stacked"
          data={{
            labels: ['Q1', 'Q2'],
            series: [
              { label: 'Tools', values: [3, 5] },
              { label: 'Travel', values: [2, 1] },
            ],
          }}
        />
      </Box>
      <Box title="Send it" span={4}>
        <Form>
          <Input name="email" />
          <button type="submit" class="btn btn-primary">
            Send
          </button>
        </Form>
      </Box>
    </Grid>
  </AdminPage>
)

export const studioAdmin = {
  title: 'Studio',
  auth,
  authorize: async () => (await auth.user()).role !== 'guest',
  readOnly: async () => (await auth.user()).role === 'viewer',
  can: { options: isOwner, jobs: isOwner },
  resources: [
    resource(Project, {
      list: ['title', 'photos', 'ownerId', 'status', 'budget', 'rating', 'startsOn'],
      fields: {
        brief: { input: 'markdown' },
        rating: { input: 'stars' },
        photos: { input: 'image' },
        budget: { editable: isOwner },
      },
      calendar: { start: 'startsOn', end: 'endsOn' },
      // An editor has their own projects, and the featured ones.
      rows: async (query) =>
        (await auth.user()).role === 'editor'
          ? query.where('ownerId', (await auth.user()).id).orWhere('featured', true)
          : query,
      can: { update: async (project) => (await isOwner()) || project.status !== 'done' },
      actions: {
        finish: {
          confirm: 'Mark them as done?',
          async run(projects) {
            for (const project of projects) await project.update({ status: 'done' })
          },
        },
      },
    }),
    resource(Task, { can: { delete: (task) => !task.locked } }),
    resource(Tag, { can: { export: isOwner, import: isOwner } }),
    resource(User, {
      group: 'People',
      rows: (query) => query.withoutGlobalScope('active'),
      fields: { salary: { visible: isOwner }, role: { editable: isOwner } },
      can: { create: isOwner, update: isOwner, delete: isOwner },
    }),
  ],
  pages: [
    {
      path: 'reports',
      label: 'Reports',
      can: isOwner,
      routes: [
        route.get('/', async () => view(Reports, { total: await Project.count() })),
        route.post('/', { body: z.object({ email: z.email() }) }, () => redirect.back().with('success', 'Sent.')),
      ],
    },
  ],
}

export const studioOptions = [
  option('site.title', z.string().min(1).describe('In the header of every page.'), 'Studio'),
  option('site.open', z.boolean(), true),
  option('page.size', z.int().min(5), 20),
  option('currency', z.enum(['EUR', 'USD']), 'EUR'),
  option('launch', z.date().nullable(), null),
  option('links', z.array(z.string()), ['a']),
  option('mail.apiKey', z.string(), ''),
]

/** The app's configuration, for an empty database, which it fills with a few records. */
export function studio(config, more = {}) {
  const seed = async () => {
    for (const Class of [User, Tag, Project, ProjectTag, Task]) {
      const { table, columns } = describeModel(Class)
      await DB.schema.create(
        table,
        Object.fromEntries(columns.map(({ key, name }) => [name, tables[table][key] ?? column.instant().nullable()])),
      )
    }
    for (const [index, role] of ['owner', 'editor', 'viewer', 'guest'].entries())
      await User.forceCreate({
        email: `${role}@example.com`,
        password: PASSWORD,
        role,
        salary: `${7001 + index}.00`,
        notes: 'a hidden note',
      })
    await Tag.createMany(['Print', 'Web', 'Urgent'].map((name) => ({ name })))
    await Project.createMany([
      {
        title: 'Harbour rebrand',
        ownerId: 1,
        status: 'active',
        budget: '1200.00',
        startsOn: '2026-03-02',
        endsOn: '2026-03-04',
      },
      { title: 'Museum catalogue', ownerId: 2, budget: '800.50', rating: 4 },
      { title: 'Festival posters', ownerId: 1, status: 'done', featured: true, startsOn: '2026-03-16' },
    ])
    await ProjectTag.createMany([
      { projectId: 1, tagId: 1 },
      { projectId: 2, tagId: 1 },
      { projectId: 2, tagId: 2 },
    ])
    await Task.createMany([
      { projectId: 1, title: 'Sketch the mark', dueAt: new Date('2026-03-03T09:30:00Z') },
      { projectId: 2, title: 'Proofread', locked: true },
      { title: 'Order paper' },
    ])
  }
  return {
    options: { declared: studioOptions },
    queue: { jobs: [failing] },
    ...config,
    providers: [{ boot: seed }, auth, admin({ ...studioAdmin, ...more })],
  }
}
