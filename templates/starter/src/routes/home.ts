import { route, view } from 'corvel'
import { HomePage } from '../pages/home.js'

export const home = [route.get('/', () => view(HomePage))]
