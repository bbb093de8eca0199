/** Calls an admin with a bearer token. */
export function adminClient(origin, token) {
  const request = (path, { headers, ...init } = {}) =>
    fetch(origin + path, {
      redirect: 'manual',
      ...init,
      headers: { authorization: `Bearer ${token}`, accept: 'application/json', ...headers },
    })
  const get = (path, accept = 'application/json') => request(path, { headers: { accept } })
  const answer = async (reply) => ({
    status: reply.status,
    body: reply.status === 204 ? undefined : await reply.json(),
  })
  return {
    request,
    get,
    json: async (path) => (await get(path)).json(),
    html: async (path) => (await get(path, 'text/html')).text(),
    bytes: async (path) => Buffer.from(await (await get(path)).arrayBuffer()),
    rows: async (path) => (await (await get(path)).json()).records.data,
    send: async (method, path, body) =>
      answer(
        await request(path, { method, body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
      ),
    csv: async (table, body, query = '') =>
      answer(
        await request(`${table}/import${query}`, { method: 'POST', body, headers: { 'content-type': 'text/csv' } }),
      ),
    /** Posts fields as a browser would. */
    form: (path, fields) =>
      request(path, {
        method: 'POST',
        body: fields instanceof FormData ? fields : new URLSearchParams(fields),
        headers: { accept: 'text/html', 'sec-fetch-site': 'same-origin' },
      }),
  }
}
