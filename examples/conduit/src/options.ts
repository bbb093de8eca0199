import { option } from 'corvel'
import { z } from 'zod'

export const siteOptions = {
  name: option('site.name', z.string().min(1).max(40), 'Conduit'),
  tagline: option(
    'site.tagline',
    z.string().max(120).describe('Under the name, on the front page.'),
    'A place to share what you know.',
  ),
  pageSize: option('feed.pageSize', z.int().min(1).max(50).describe('How many articles a feed loads at a time.'), 10),
  isOpen: option('registration.open', z.boolean().describe('Whether new writers can sign up.'), true),
}
