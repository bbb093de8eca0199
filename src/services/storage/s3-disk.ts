import type { Readable } from 'node:stream'
import type { S3Client } from '@aws-sdk/client-s3'
import { importPeer } from '../../support/index.js'
import { bytesOf, type Disk } from './disk.js'

type Sdk = typeof import('@aws-sdk/client-s3')

const PACKAGES = '@aws-sdk/client-s3 @aws-sdk/s3-request-presigner'

/** `s3://key:secret@bucket/folder?region=…&endpoint=…`. Without a key, the SDK looks for its usual credentials. */
export function s3Disk(url: URL): Disk {
  const [accessKeyId = '', secretAccessKey = '', folder = ''] = [url.username, url.password, url.pathname].map(
    decodeURIComponent,
  )
  const endpoint = url.searchParams.get('endpoint') ?? undefined
  const placeOf = (name: string): { Bucket: string; Key: string } => ({
    Bucket: url.hostname,
    Key: [...folder.split('/').filter(Boolean), name].join('/'),
  })
  let client: S3Client | undefined

  async function use<Result>(work: (client: S3Client, sdk: Sdk) => Promise<Result>): Promise<Result> {
    const sdk = await importPeer(() => import('@aws-sdk/client-s3'), 'Storage on S3', PACKAGES)
    client ??= new sdk.S3Client({
      endpoint,
      forcePathStyle: endpoint !== undefined,
      region: url.searchParams.get('region') ?? process.env.AWS_REGION ?? 'us-east-1',
      credentials: accessKeyId ? { accessKeyId, secretAccessKey } : undefined,
      // Otherwise a stream is sent in a chunked encoding that servers other than Amazon's may store as it is.
      requestChecksumCalculation: 'WHEN_REQUIRED',
    })
    return work(client, sdk)
  }
  const ifMissing = (error: Error): undefined => {
    if (error.name !== 'NoSuchKey' && error.name !== 'NotFound') throw error
  }

  return {
    put: (name, content) =>
      use(
        async (s3, sdk) =>
          void (await s3.send(
            new sdk.PutObjectCommand({
              ...placeOf(name),
              Body: bytesOf(content),
              ContentLength: content.size,
              ContentType: content.type,
            }),
          )),
      ),
    read: (name) =>
      use((s3, sdk) =>
        s3.send(new sdk.GetObjectCommand(placeOf(name))).then(({ Body }) => Body as Readable, ifMissing),
      ),
    has: (name) =>
      use(async (s3, sdk) => (await s3.send(new sdk.HeadObjectCommand(placeOf(name))).catch(ifMissing)) !== undefined),
    delete: (name) => use(async (s3, sdk) => void (await s3.send(new sdk.DeleteObjectCommand(placeOf(name))))),
    temporaryUrl: (name, expiresIn) =>
      use(async (s3, sdk) => {
        const { getSignedUrl } = await importPeer(
          () => import('@aws-sdk/s3-request-presigner'),
          'Storage on S3',
          PACKAGES,
        )
        return getSignedUrl(s3, new sdk.GetObjectCommand(placeOf(name)), { expiresIn })
      }),
  }
}
