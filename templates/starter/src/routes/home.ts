import { route, view } from 'corvel'
import { HomePage } from '../pages/home.js'

export const homeRoutes = [route.get('/', () => view(HomePage))]
