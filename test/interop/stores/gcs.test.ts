import { generateKeyPairSync, verify } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { gcsConnector } from '../../../src/connectors/gcs/gcs-connector.js';
import { manualPage, redirected } from '../../support/manual.js';
import { httpRelay, serveForTest } from '../../support/relays.js';
import { writeFiles } from '../../support/slot-tables.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables } from '../../support/store-tables.js';
import { BUCKET_FILES, describeBucket } from './bucket-contract.js';
import { startFakeGcs } from './servers.js';

const [sluice, gcs] = await Promise.all([startSluice(), startFakeGcs(BUCKET_FILES)]);
afterAll(() => Promise.all([sluice.stop(), gcs.stop()]));

const { rows } = storeTables(sluice, 'gcs', { ...gcs.options, path: 'one.csv' });
const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const { publicKey, privateKey } = newKey();
const account = (key = privateKey, token_uri?: string) =>
  JSON.stringify({
    client_email: 'robot@example.com',
    private_key: key.export({ type: 'pkcs8', format: 'pem' }),
    token_uri,
  });

/** The emulator checks no login, so a mock gives tokens and a relay asks for them. */
async function guardedStore() {
  const forms: Record<string, string>[] = [];
  const origin = await serveForTest(async (request, reply) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    forms.push(form);
    const [head, claims, signature = ''] = form.assertion?.split('.') ?? [];
    const isValid =
      form.grant_type === 'refresh_token'
        ? [form.refresh_token, form.client_id, form.client_secret].join() === 'fresh,app,app-secret'
        : verify('sha256', Buffer.from(`${head}.${claims}`), publicKey, Buffer.from(signature, 'base64url'));
    const answer = isValid ? { access_token: 'pass', expires_in: 3600 } : { error: 'invalid_grant' };
    reply.writeHead(isValid ? 200 : 400).end(JSON.stringify(answer));
  });
  const relay = await httpRelay(gcs.port, ({ headers }) =>
    headers.authorization === 'Bearer pass' ? undefined : 401,
  );
  return { forms, endpoint: relay.url, token_url: `${origin}/token` };
}

describeBucket(sluice, gcsConnector, gcs.options);

test('reads an object that is stored with Content-Encoding gzip', async () => {
  const upload = `${gcs.url}/upload/storage/v1/b/data/o?uploadType=media&name=packed.csv&contentEncoding=gzip`;
  await fetch(upload, { method: 'POST', body: gzipSync('n\n7\n') });
  expect(await rows({ path: 'packed.csv' })).toEqual([['7']]);
});

test('logs in as a service account, once for several statements', async () => {
  const { forms, endpoint, token_url } = await guardedStore();
  await writeFiles(sluice.fileRoot, { 'key.json': account(privateKey, token_url) });
  for (let round = 0; round < 2; round++)
    expect(await rows({ endpoint, credentials_file: 'key.json' })).toEqual([['1']]);
  expect(forms).toMatchObject([{ grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer' }]);
  const claims = JSON.parse(Buffer.from(forms[0].assertion.split('.')[1], 'base64url').toString());
  expect(claims).toMatchObject({ iss: 'robot@example.com', aud: token_url, exp: claims.iat + 600 });

  expect(await rows({ endpoint, token_url, credentials: account() })).toEqual([['1']]);
  await expect(
    rows({ endpoint, token_url, credentials: account(newKey().privateKey) }),
  ).rejects.toMatchObject({
    code: '28P01',
    message: expect.stringContaining('invalid_grant'),
  });
});

test('logs in with a refresh token', async () => {
  const { endpoint, token_url } = await guardedStore();
  const user = { refresh_token: 'fresh', client_id: 'app', client_secret: 'app-secret' };
  for (const login of [user, { credentials: JSON.stringify(user) }])
    expect(await rows({ endpoint, token_url, ...login })).toEqual([['1']]);
  await expect(rows({ endpoint, token_url, ...user, refresh_token: 'stale' })).rejects.toMatchObject({
    code: '28P01',
  });
  await expect(rows({ endpoint })).rejects.toMatchObject({ code: '28P01' });
});

test('credentials that cannot be used are not quoted', async () => {
  const { token_url } = await guardedStore();
  for (const credentials of ['top-secret', '{"client_email": "a", "private_key": "top-secret"}'])
    await expect(rows({ token_url, credentials })).rejects.toThrow(/"credentials" holds neither [a-z' ]+$/);
});

test("the manual's example gives the rows that it shows", async () => {
  const { endpoint, token_url } = await guardedStore();
  const options = { ...gcs.options, endpoint, token_url, credentials: account() };
  await manualPage('connectors/gcs.md').expectShownRows(redirected(sluice.query, options));
});
