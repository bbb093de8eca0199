import { Layout } from './layout.js'

export function HomePage() {
  return (
    <Layout title="Welcome">
      <p>
        This page is <code>src/pages/home.tsx</code>. For a model with pages, an API and a back office, run:
      </p>
      <pre class="bg-body-tertiary p-3 rounded">npx corvel make resource Post title:string body:text</pre>
    </Layout>
  )
}
