import { htmlOnly, route, view } from 'corvel'
import { expectTypeOf } from 'vitest'

const Greeting = ({ name, tip }: { name: string; tip?: string }) => (
  <p>
    {name} {tip}
  </p>
)

route.get('/teams/:team/files/*path', ({ params }) => {
  expectTypeOf(params).toEqualTypeOf<{ team: string; path: string }>()
  // @ts-expect-error no such parameter
  return params.id
})

view(Greeting, { name: 'a', tip: htmlOnly('b') })
view(() => <p />)
// @ts-expect-error a missing prop
view(Greeting, {})
// @ts-expect-error no props at all
view(Greeting)
// @ts-expect-error a prop of the wrong type
view(Greeting, { name: htmlOnly(1) })
