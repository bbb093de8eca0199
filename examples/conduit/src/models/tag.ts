import { belongsToMany, column, model } from 'corvel/orm'
import { Article } from './article.js'
import { Tagging } from './links.js'

export class Tag extends model('tags', { id: column.id(), name: column.string(60).min(1).unique() }) {
  relations() {
    return { articles: belongsToMany(Article, Tagging, 'tagId', 'articleId') }
  }

  /** The names of the tags that are in use, the most used first. */
  static popular(): Promise<string[]> {
    return Tag.whereHas('articles').withCount('articles').orderBy('articlesCount', 'desc').orderBy('name').pluck('name')
  }
}
