export { fakeCache } from '../services/cache/index.js'
export { fakeHits } from '../services/hits/index.js'
export { fakeImages } from '../services/images/index.js'
export { fakeMail } from '../services/mail/index.js'
export { fakeNotifications } from '../services/notifications/index.js'
export { fakeOptions } from '../services/options/index.js'
export { fakeQueue } from '../services/queue/index.js'
export { fakeSchedule } from '../services/schedule/index.js'
export { fakeStorage } from '../services/storage/index.js'
export {
  assertQueryCount,
  assertUsesTrait,
  type Fake,
  fake,
  queriesOf,
  rolledBack,
  type Spy,
  spy,
  swap,
  type TestClient,
  type TestClock,
  type TestRequest,
  type TestResponse,
  testClient,
  traitHost,
  withClock,
} from '../testing/index.js'
