import { randomBytes } from 'node:crypto'
import { column, modelTrait } from 'corvel/orm'

/** Gives a model a slug that follows its title. */
export const Sluggable = modelTrait(
  'Sluggable',
  { slug: column.string().unique().guarded() },
  {
    needs: { title: column.string() },
    scopes: { bySlug: (query, slug: string) => query.where('slug', slug) },
    hooks: {
      beforeSave: (record, { changed }) => {
        if (changed.includes('title')) record.slug = slugOf(record.title)
      },
    },
  },
)

/** The random end lets two articles have one title. */
function slugOf(title: string): string {
  const words =
    title
      .normalize('NFKD')
      .toLowerCase()
      .replace(/\p{M}/gu, '')
      .match(/[a-z\d]+/g) ?? []
  return [words.join('-').slice(0, 80), randomBytes(4).toString('hex')].filter(Boolean).join('-')
}
