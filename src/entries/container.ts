export { Container, facade, inject, type Key, type Provider, type Token, token } from '../container/index.js'
