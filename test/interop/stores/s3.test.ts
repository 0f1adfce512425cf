import { afterAll, expect, test } from 'vitest';
import { s3Connector } from '../../../src/connectors/s3/s3-connector.js';
import { manualPage, redirected } from '../../support/manual.js';
import { httpRelay, serveForTest } from '../../support/relays.js';
import { writeFiles } from '../../support/slot-tables.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables } from '../../support/store-tables.js';
import { BUCKET_FILES, describeBucket } from './bucket-contract.js';
import { startMoto } from './servers.js';

const env = { AWS_ACCESS_KEY_ID: 'AKIAAMBIENT', AWS_SECRET_ACCESS_KEY: 'ambient' };
const [sluice, moto] = await Promise.all([startSluice({ env }), startMoto(BUCKET_FILES)]);
afterAll(() => Promise.all([sluice.stop(), moto.stop()]));

const { rows } = storeTables(sluice, 's3', { endpoint: moto.url, bucket: 'data', path: 'one.csv' });
const { access_key_id: id, secret_access_key: secret, session_token: token } = moto.temporary;

describeBucket(sluice, s3Connector, moto.options);

test('a wrong key is refused', async () => {
  for (const wrong of [{ access_key_id: 'AKIAWRONG' }, { secret_access_key: 'wrong' }])
    await expect(rows({ ...moto.options, ...wrong })).rejects.toMatchObject({ code: '28P01' });
  await expect(rows({ access_key_id: id })).rejects.toThrow('option "secret_access_key" is required');
});

test('a temporary key needs its token', async () => {
  expect(await rows(moto.temporary)).toEqual([['1']]);
  await expect(rows({ ...moto.temporary, session_token: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
});

test('takes keys from a profile', async () => {
  const keys = `aws_access_key_id = ${id}\r\naws_secret_access_key=${secret}\r\naws_session_token = ${token}\r\n`;
  await writeFiles(sluice.fileRoot, {
    aws: `[default]\nregion = us-east-1\n# [old]\n\n[work]\r\n${keys}[last]\n`,
  });
  expect(await rows({ credentials_file: 'aws', profile: 'work' })).toEqual([['1']]);
  await expect(rows({ credentials_file: 'aws' })).rejects.toThrow('names a profile without keys');
  await expect(rows({ credentials_file: 'aws', profile: 'old' })).rejects.toThrow('names no profile');
  await expect(rows({ credentials_file: '../aws' })).rejects.toThrow('outside the file roots');
});

test("asks for the instance's role only when told to, and takes nothing from the environment", async () => {
  const Expiration = new Date(Date.now() + 3_600_000);
  const answers: Record<string, string> = {
    'PUT /latest/api/token undefined': 'pass',
    'GET /latest/meta-data/iam/security-credentials/ pass': 'reader\n',
    'GET /latest/meta-data/iam/security-credentials/reader pass': JSON.stringify({
      AccessKeyId: id,
      SecretAccessKey: secret,
      Token: token,
      Expiration,
    }),
  };
  let asked = 0;
  const metadata_url = await serveForTest(({ method, url, headers }, reply) => {
    const answer = answers[`${method} ${url} ${headers['x-aws-ec2-metadata-token']}`];
    asked++;
    reply.writeHead(answer ? 200 : 404).end(answer);
  });

  const relay = await httpRelay(moto.port, () => 403);
  await expect(rows({ endpoint: relay.url, metadata_url })).rejects.toMatchObject({ code: '42501' });
  expect([asked, ...new Set(relay.requests.map(({ headers }) => headers.authorization))]).toEqual([
    0,
    undefined,
  ]);

  for (let round = 0; round < 2; round++)
    expect(await rows({ metadata_url, instance_role: 'true' })).toEqual([['1']]);
  expect(asked).toBe(3);
  await expect(rows({ metadata_url: `${metadata_url}/none`, instance_role: 'true' })).rejects.toMatchObject({
    code: '28000',
  });
});

test("the hint names the bucket's region", async () => {
  const endpoint = await serveForTest((_, reply) =>
    reply.writeHead(301, { 'x-amz-bucket-region': 'eu-west-1' }).end(),
  );
  await expect(rows({ endpoint })).rejects.toMatchObject({ hint: `Set the option "region" to 'eu-west-1'.` });
});

test("the manual's example gives the rows that it shows", () =>
  manualPage('connectors/s3.md').expectShownRows(redirected(sluice.query, moto.options)));
