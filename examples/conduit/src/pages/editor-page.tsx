import { Form, Input, type JSX, TextArea } from 'corvel'
import type { Story } from '../reading.js'
import { Layout } from './layout.js'
import { articleUrl } from './parts.js'

export function EditorPage({ article }: { article?: Story }): JSX.Element {
  const title = article ? 'Edit the article' : 'New article'
  return (
    <Layout title={title}>
      <div class="narrow">
        <h1>{title}</h1>
        <Form action={article ? articleUrl(article) : '/articles'} method={article ? 'put' : 'post'}>
          <Input name="title" value={article?.title} required />
          <Input name="description" value={article?.description} hint="A line for the feed." required />
          <TextArea name="body" value={article?.body} rows={14} hint="In Markdown." required />
          <Input name="tags" value={article?.tagList.join(', ')} hint="With commas between them." />
          <button type="submit" class="button">
            {article ? 'Save' : 'Publish'}
          </button>
        </Form>
        {article && (
          <details class="after-form">
            <summary>Delete this article</summary>
            <Form action={articleUrl(article)} method="delete" name="delete">
              <p>Its comments go with it, and it cannot be undone.</p>
              <button type="submit" class="button quiet">
                Delete for good
              </button>
            </Form>
          </details>
        )}
      </div>
    </Layout>
  )
}
