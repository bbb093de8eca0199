import { resource } from 'corvel/admin'
import { User } from '../models/user.js'

export const userResource = resource(User, { fields: { isAdmin: { editable: true } } })
