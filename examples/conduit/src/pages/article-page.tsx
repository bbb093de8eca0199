import { Form, type HitCount, type JSX, Markdown, TextArea } from 'corvel'
import type { Remark, Story } from '../reading.js'
import { Layout, site } from './layout.js'
import { articleUrl, Byline, FavouriteButton, FollowButton, isMe, Tags } from './parts.js'

export function ArticlePage({
  article,
  comments,
  hits,
}: {
  article: Story
  comments: readonly Remark[]
  hits: HitCount
}): JSX.Element {
  const url = articleUrl(article)
  return (
    <Layout title={article.title}>
      <article class="narrow story">
        <h1>{article.title}</h1>
        <p class="lead">{article.description}</p>
        <Byline author={article.author} at={article.createdAt}>
          {isMe(article.author) && (
            <a class="button quiet" href={`${url}/edit`}>
              Edit
            </a>
          )}
          <FollowButton profile={article.author} />
          <FavouriteButton article={article} />
        </Byline>
        <div class="prose">
          <Markdown text={article.body} />
        </div>
        <Tags names={article.tagList} />
        <p class="small">
          Read {hits.visits} {hits.visits === 1 ? 'time' : 'times'}
        </p>
      </article>

      <section class="narrow comments" aria-label="Comments">
        <h2>
          {comments.length} {comments.length === 1 ? 'comment' : 'comments'}
        </h2>
        {comments.map(({ id, body, author, createdAt }) => (
          <article id={`comment-${id}`} class="comment">
            <Byline author={author} at={createdAt}>
              {isMe(author) && (
                <Form action={`${url}/comments/${id}`} method="delete" name={`comment-${id}`}>
                  <button type="submit" class="button quiet">
                    Delete
                  </button>
                </Form>
              )}
            </Byline>
            <p>{body}</p>
          </article>
        ))}
        {site.value.user ? (
          <Form action={`${url}/comments`} name="comment">
            <TextArea name="body" label="Your comment" rows={3} required />
            <button type="submit" class="button">
              Comment
            </button>
          </Form>
        ) : (
          <p>
            <a href="/login">Sign in</a> to comment.
          </p>
        )}
      </section>
    </Layout>
  )
}
