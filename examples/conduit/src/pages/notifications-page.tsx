import { Form, type JSX } from 'corvel'
import { type Page, Pagination } from 'corvel/pagination'
import type { Preview } from '../reading.js'
import { Layout, site } from './layout.js'
import { articleUrl, Byline } from './parts.js'

export function NotificationsPage({
  notifications,
}: {
  notifications: Page<{ isRead: boolean; article: Preview | undefined }>
}): JSX.Element {
  return (
    <Layout title="Inbox">
      <div class="narrow">
        <h1>Inbox</h1>
        {notifications.data.length === 0 && (
          <p class="nothing">When a writer whom you follow publishes, it will be here.</p>
        )}
        {site.value.unread > 0 && (
          <Form action="/notifications/read">
            <button type="submit" class="button quiet">
              Mark all as read
            </button>
          </Form>
        )}
        {notifications.data.map(({ article, isRead }) => (
          <article class="preview">
            {article && (
              <Byline author={article.author} at={article.createdAt}>
                {!isRead && <span class="count">New</span>}
              </Byline>
            )}
            {article ? (
              <h2>
                <a href={articleUrl(article)}>{article.title}</a>
              </h2>
            ) : (
              <p>This article is no longer here.</p>
            )}
          </article>
        ))}
        <Pagination of={notifications} />
      </div>
    </Layout>
  )
}
