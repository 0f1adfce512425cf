import { execFileSync } from 'node:child_process';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { headers, MsgHdrsImpl, nkeys } from '@nats-io/transport-node';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { manualPage } from '../../support/manual.js';
import { listenForTest } from '../../support/relays.js';
import { rowsOf, startSluice } from '../../support/sluice.js';
import { eventually } from '../../support/streams.js';
import { jwtAccount } from './jwt-account.js';
import { natsTables } from './nats-tables.js';
import { startNats } from './servers.js';

const manual = manualPage('connectors/nats.md');
const project = await mkdtemp(join(tmpdir(), 'sluice-nats-plugin-'));
await mkdir(join(project, 'node_modules'));
await symlink(resolve('.'), join(project, 'node_modules/sluice-sql'));
await writeFile(join(project, 'bars.mjs'), manual.files['bars.mjs']);

const nats = await startNats({ config: 'max_payload: 4096' });
const sluice = await startSluice({ args: ['--plugin', join(project, 'bars.mjs')] });
afterAll(() => Promise.all([sluice.stop(), nats.stop(), rm(project, { recursive: true })]));

const { name, definition, table, stream, rows, failure } = natsTables(sluice, nats);
const hex = (text: string) => Buffer.from(text).toString('hex');

test("the manual's examples give what it shows", async () => {
  await nats.addStream('ORDERS', ['orders.>']);
  await manual.expectShownRows((sql) => sluice.query(sql.replace('nats://127.0.0.1:4222', nats.url)));
});

describe('payloads', () => {
  test.each([
    ['byte', 'v smallint', '-2', 'fe'],
    ['short', 'v int', '-32768', '8000'],
    ['integer', 'v int', '258', '00000102'],
    ['long', 'v bigint', '-9223372036854775807', '8000000000000001'],
    ['float', 'v real', '0.1', '3dcccccd'],
    ['float', 'v real', '-Infinity', 'ff800000'],
    ['double', 'v float8', '1.5', '3ff8000000000000'],
    ['double', 'v float8', 'NaN', '7ff8000000000000'],
    ['character', 'v text', 'é', '00e9'],
    ['text', 'v text', ' two\nlines 😀', hex(' two\nlines 😀')],
    ['text', 'v text', '', ''],
    ['text', 'v boolean', 't', hex('true')],
    ['bytes', 'v bytea', '\\x00ff0a', '00ff0a'],
    ['packed', 'a bigint, b real', '1700000000|230.5', '000000006553f10043668000'],
    [
      'packed',
      'a boolean, b uuid',
      't|00112233-4455-6677-8899-aabbccddeeff',
      '0100112233445566778899aabbccddeeff',
    ],
    ['csv', 'a text, b text, c text', 'x,"y"\n||NULL', hex('"x,""y""\n","",')],
    ['csv', 'a int', 'NULL', ''],
    [
      'json',
      'a numeric(30,20), b int[]',
      '0.12345678901234567891|{1,2}',
      hex('{"a":0.12345678901234567891,"b":[1,2]}'),
    ],
    ['json', 'a jsonb, b jsonb', '"x"|[9007199254740993]', hex('{"a":"x","b":[9007199254740993]}')],
    [
      'json',
      'a json, b bigint',
      '{"__proto__":[1e400,"}"]}|-1',
      hex('{"a":{"__proto__":[1e400,"}"]},"b":-1}'),
    ],
    ['separated', 'a int, b text', '1|x', hex('1|x')],
  ])('%s (%s) holds %j', async (format, columns, row, bytes) => {
    const s = await stream();
    const t = await table(columns, { stream: s, subject: `${s}.a`, format });
    const values = row.split('|').map((value) => (value === 'NULL' ? value : `'${value}'`));
    await sluice.query(`INSERT INTO ${t} VALUES (${values.join(', ')})`);
    expect((await nats.stored(s)).map(({ data }) => Buffer.from(data).toString('hex'))).toEqual([bytes]);
    expect(await rows(`SELECT * FROM ${t}`)).toBe(row);
  });

  test('columns are inferred, and find their keys', async () => {
    const s = await stream();
    await nats.store([
      [`${s}.json`, '{\n "Meter Id": 7, "day": "15.03.2024", "_seq": "theirs"\n}'],
      [`${s}.json`, { 'Meter Id': 8, tags: { a: 1 } }],
      [`${s}.csv`, '1;"a;b"\r\n'],
      [`${s}.bytes`, Buffer.from('000001028f', 'hex')],
    ]);
    const inferred = async (subject: string, options = {}) => {
      const t = await table('', { stream: s, subject: `${s}.${subject}`, ...options });
      const { fields } = await (await sluice.connect()).query(`SELECT * FROM ${t}`);
      const names = fields.map((field) => field.name);
      expect(names.splice(-3)).toEqual(['_subject', '_seq', '_time']);
      return `${names}: ${await rows(`SELECT ${names} FROM ${t} WHERE _time < now()`)}`;
    };
    expect(await inferred('json', { date_format: 'dd.MM.yyyy' })).toBe(
      'meter_id,day,tags: 7|2024-03-15|NULL 8|NULL|{"a": 1}',
    );
    expect(await inferred('csv', { format: 'csv', delimiter: ';' })).toBe('column1,column2: 1|a;b');
    expect(await inferred('csv')).toBe('payload: 1;"a;b"\r\n');
    expect(await inferred('bytes')).toBe('payload: \\x000001028f');
    expect(await inferred('bytes', { format: 'integer' })).toBe('payload: 258');
    await expect(inferred('none', { format: 'json' })).rejects.toThrow(
      'there are no messages to infer the columns from',
    );
  });

  test('a bad message is named, or set aside whichever columns are read', async () => {
    const s = await stream();
    const payloads = [
      { n: 1 },
      '{"n": 2',
      { n: 3, day: 'never' },
      Buffer.from('ff00', 'hex'),
      '[5]',
      { n: 6 },
    ];
    await nats.store(payloads.map((payload) => [`${s}.a`, payload]));
    const columns = 'n int, day date, _seq bigint';
    const strict = await table(columns, { stream: s });
    const place = (sequence: number) => `subject "${s}.a", sequence ${sequence}`;
    expect(await failure(`SELECT * FROM ${strict}`)).toBe(`22P04 ${place(2)}: invalid JSON: {"n": 2`);
    expect(await failure(`SELECT * FROM ${strict} WHERE _seq = 3`)).toContain(
      `${place(3)}, column "day": invalid input`,
    );

    const lenient = await table(columns, { stream: s, on_error: 'skip' });
    expect(await rows(`SELECT n FROM ${lenient} LIMIT 2`)).toBe('1 6');
    expect(
      await sluice.query(
        `SELECT message, column_name, raw_text FROM sluice.rejects WHERE table_name = '${lenient}' ORDER BY 1`,
      ),
    ).toEqual([
      [`${place(2)}: invalid JSON: {"n": 2`, null, '{"n": 2'],
      [expect.stringContaining(`${place(3)}: invalid input`), 'day', expect.stringContaining('never')],
      [`${place(4)}: the payload is not text in UTF-8`, null, '\\xff00'],
      [`${place(5)}: a payload must be a JSON object, not [5]`, null, '[5]'],
    ]);
  });

  test('bytes after the last packed column are ignored, unless the table makes them an error', async () => {
    const s = await stream();
    await nats.store([[`${s}.a`, Buffer.from('0000010209', 'hex')]]);
    const packed = (options = {}) => table('n int', { stream: s, format: 'packed', ...options });
    expect(await failure(`SELECT * FROM ${await packed({ extra_bytes: 'error' })}`)).toMatch(
      /^22P03 .*5 bytes/,
    );
    expect(await rows(`SELECT * FROM ${await packed()}`)).toBe('258');
  });

  test("a plugin's codec gets the table's codec_options", async () => {
    const s = await stream();
    const options = { stream: s, subject: `${s}.a`, format: 'separated', codec_options: '::' };
    const t = await table('a text, b int', options);
    await sluice.query(`INSERT INTO ${t} VALUES ('x', 1)`);
    expect((await nats.stored(s)).map((message) => message.string())).toEqual(['x::1']);
    expect(await sluice.query(`SELECT * FROM ${t}`)).toEqual([['x', '1']]);
  });

  test.each([
    ['a int, b int', { format: 'long' }, 'is long, which holds one column, not 2'],
    ['a text', { format: 'packed' }, 'cannot hold column "a" of type text'],
    ['_seq text', {}, 'column "_seq" cannot be of type text'],
    ['a int', { durable: 'd' }, 'option "durable" needs "stream"'],
    ['a int', { subject: 'a.>.b' }, 'goes on after ">"'],
    ['a int', { subject: 'a b' }, 'holds a space'],
    ['a int, _key text', { subject: 'a.*.' }, 'has a wildcard'],
    ['a int', { stream: 'a.b' }, 'option "stream" must be'],
    ['a int', { url: 'nats://ann:secret@127.0.0.1' }, 'must hold no credentials'],
  ])('(%s) with %j is refused', async (columns, options, message) => {
    await expect(table(columns, { subject: 'a', ...options })).rejects.toThrow(message);
  });
});

describe('publishing', () => {
  test("keys make the subjects of the manual's table", async () => {
    const client = await nats.client();
    const heard: string[] = [];
    const subscription = client.subscribe('>', { callback: (_, { subject }) => void heard.push(subject) });
    onTestFinished(() => subscription.unsubscribe());
    await client.flush();
    const cases = [
      ...manual.text
        .split('### Keys')[1]
        .split('\n## ')[0]
        .matchAll(/^\| (?:Left out|`(.+)`) \| `(.+)` \| (`.+) \|$/gm),
    ];
    expect(cases).toHaveLength(7);
    for (const [, subject, key, shown] of [
      ...cases,
      ['', '^B=>b', 'B.D', '`B.D`'],
      ['', 'B=>$&$&', 'B.D', '`$&$&.D`'],
    ]) {
      await sluice.query(
        `INSERT INTO ${await table('_key text, payload text', subject ? { subject } : {})} VALUES ('${key}', 'v')`,
      );
      await client.flush();
      expect(heard.splice(0), subject).toEqual([...shown.matchAll(/`(.+?)`/g)].map(([, each]) => each));
    }
  });

  test('each subject gets each row with its headers, and only an id of its own makes a row a duplicate', async () => {
    const s = await stream();
    const t = await table('n int, _headers jsonb, _subject text', { stream: s, subject: `${s}.a, ${s}.b` });
    await sluice.query(
      `INSERT INTO ${t} VALUES (1, '{"Trace": ["x", "é: y"], "Size": 10}'), (2, '{"Nats-Msg-Id": "two"}')`,
    );
    await sluice.query(`INSERT INTO ${t} SELECT * FROM ${t} WHERE _subject = '${s}.a'`);
    const stored = await nats.stored(s);
    expect(stored.map((it) => `${it.subject.at(-1)}${it.json<{ n: number }>().n}`).join()).toBe(
      'a1,b1,a2,b2,a1,b1',
    );
    expect([stored[5].header.values('Trace'), stored[5].header.get('Size')]).toEqual([['x', 'é: y'], '10']);
    expect(await rows(`SELECT DISTINCT _headers - 'Nats-Msg-Id' FROM ${t} WHERE n = 1`)).toBe(
      '{"Size": "10", "Trace": ["x", "é: y"]}',
    );
  });

  test('nothing is sent if any row cannot be', async () => {
    const s = await stream({ max_msg_size: 1000 });
    const columns = '_key text, payload text, _headers jsonb';
    const keyed = await table(columns, { stream: s });
    const core = await table(columns, {});
    const after = (into: string, row: string) =>
      failure(
        `INSERT INTO ${into} SELECT '${s}.ok', 'v', NULL::jsonb FROM generate_series(1, 2500) UNION ALL SELECT ${row}`,
      );
    const faults = [
      [core, `'a b', 'v', NULL`, '22023 row 2501: cannot publish to "a b": it holds a space'],
      [core, `E'a\\r\\nPUB', 'v', NULL`, 'control character'],
      [core, `'a..b', 'v', NULL`, 'has an empty token'],
      [core, `'a.*', 'v', NULL`, 'has a wildcard'],
      [core, `repeat('a', 5000), 'v', NULL`, 'is longer than'],
      [core, `'$JS.API.STREAM.PURGE.${s}', '', NULL`, "is one of the server's own"],
      [core, `NULL, 'v', NULL`, '23502 row 2501: the column _key cannot be NULL'],
      [core, `'a', NULL, NULL`, '23502 row 2501: column "payload" is NULL'],
      [
        core,
        `'a', 'v', '{"a": "b\\r\\nc: d"}'`,
        '22023 row 2501: _headers needs for "a" a text without a line break',
      ],
      [core, `'a', 'v', '{"a b": 1}'`, 'cannot have the name'],
      [
        core,
        `'a', repeat('x', 4079), '{"a": 1}'`,
        "54000 row 2501: the message has 4097 bytes, and the server's max_payload is 4096",
      ],
      [keyed, `'${s}.a', repeat('x', 1000), NULL`, "the stream's max_msg_size is 1000"],
      [keyed, `'elsewhere', 'v', NULL`, "is not among the stream's subjects"],
    ];
    for (const [into, row, message] of faults) expect(await after(into, row)).toContain(message);
    const bytes = await table('n int, _subject text', { stream: s, subject: `${s}.n.*`, format: 'byte' });
    expect(await failure(`INSERT INTO ${bytes} VALUES (1, '${s}.n.a'), (128, '${s}.n.a')`)).toMatch(
      /^22003 row 2/,
    );
    expect(await failure(`INSERT INTO ${bytes} VALUES (1, '${s}.n.a'), (2, '${s}.m.a')`)).toMatch(
      /^23514 row 2/,
    );
    expect(await nats.stored(s)).toEqual([]);
    await sluice.query(`INSERT INTO ${core} VALUES ('a', repeat('x', 4078), '{"a": 1}')`);
  });

  test("a stream's refusal fails the commit", async () => {
    const s = await stream({ max_msgs: 1500, discard: 'new' });
    const t = await table('n int', { stream: s, subject: `${s}.a` });
    await expect(sluice.query(`INSERT INTO ${t} SELECT generate_series(1, 5000)`)).rejects.toMatchObject({
      message: expect.stringContaining('maximum messages exceeded'),
      detail: expect.stringContaining('confirmed 1000 of the 5000 messages'),
    });
    expect(await failure(`SELECT * FROM ${await table('n int', { stream: 'nowhere' })}`)).toBe(
      '42704 JetStream has no stream "nowhere"',
    );
  });
});

describe('core NATS', () => {
  const window = (t: string, columns: string) =>
    rows(`SELECT ${columns} FROM sluice.windows WHERE table_name = '${t}'`);
  async function publish(subject: string, ...payloads: string[]) {
    const client = await nats.client();
    for (const payload of payloads) client.publish(subject, payload);
    await client.flush();
  }

  test('columns are inferred from the messages that come meanwhile', async () => {
    const registering = table('', { subject: 'overheard', format: 'json' });
    await eventually(() => nats.subscribersOf('overheard')).toBe(1);
    await publish('overheard', '{"Temp C": 1}');
    const t = await registering;
    await publish('overheard', '{"Temp C": 21}');
    expect(await rows(`SELECT max(temp_c) + 1 FROM ${t}`)).toBe('22');
  });

  test('a window is bounded by bytes and by age, and holds a message once', async () => {
    const small = await table('payload text, _headers jsonb', { subject: 'w.*.x, w.a.*', window_bytes: 40 });
    const brief = await table('payload text', { subject: 'w.>', window_age: '50ms' });
    await publish('w.a.x', 'first', 'other', 'third');
    const labelled = headers();
    labelled.set('k', 'v');
    (await nats.client()).publish('w.b.x', 'last', { headers: labelled });
    await publish('w.b.y', 'elsewhere');
    expect(await rows(`SELECT * FROM ${small}`)).toBe('third|NULL last|{"k": "v"}');
    expect(await window(small, 'received, dropped, bytes')).toBe('4|2|37');
    await eventually(() => window(brief, 'received, dropped, bytes')).toBe('5|5|0');
    expect(await rows(`SELECT * FROM ${brief}`)).toBe('');
  });

  test('malformed headers spoil only the column that shows them', async () => {
    const s = await stream({ retention: 'workqueue' });
    const columns = 'payload text, _headers jsonb';
    const tables = [await table(columns, { subject: `${s}.a` }), await table(columns, { stream: s })];
    await (
      await nats.client()
    ).request(`${s}.a`, 'v', { headers: MsgHdrsImpl.fromRecord({ 'a b': 'c' }), timeout: 60_000 });
    for (const t of tables) {
      expect(await rows(`SELECT payload FROM ${t}`)).toBe('v');
      expect(await failure(`SELECT * FROM ${t}`)).toMatch(/^22000 subject .*, sequence 1: .*header name/);
    }
  });

  test('the tables of a queue group share the messages', async () => {
    const members = [
      await table('n int', { subject: 'jobs', queue: 'q' }),
      await table('n int', { subject: 'jobs', queue: 'q' }),
    ];
    await sluice.query(`INSERT INTO ${members[0]} SELECT generate_series(1, 200)`);
    const both = members
      .map((member, index) => `SELECT n, ${index} AS member FROM ${member}`)
      .join(' UNION ALL ');
    expect(
      await rows(`SELECT count(*), count(DISTINCT n), count(DISTINCT member) FROM (${both}) AS taken`),
    ).toBe('200|200|2');
  });

  test('a table listens for as long as it exists', async () => {
    const listeners = () => nats.subscribersOf('life');
    const session = await sluice.connect();
    const create = (kind = '') => definition('life', 'payload text', { subject: 'life' }, kind);
    await session.query(`BEGIN; ${create()}`);
    expect(await listeners()).toBe(1);
    await session.query('ROLLBACK');
    await eventually(listeners).toBe(0);

    await session.query(`${create('TEMP')} ; INSERT INTO life VALUES ('kept')`);
    await session.query(`BEGIN; ALTER TABLE life OPTIONS (SET subject 'death'); DROP TABLE life; ROLLBACK`);
    await session.query('ALTER TABLE life RENAME TO renamed');
    expect(await rowsOf(session, 'SELECT * FROM renamed')).toEqual([['kept']]);
    await session.end();
    await eventually(listeners).toBe(0);

    await sluice.query(create());
    await sluice.query(`ALTER TABLE life OPTIONS (SET subject 'death')`);
    await eventually(listeners).toBe(0);
    expect(await nats.subscribersOf('death')).toBe(1);
    await sluice.query('DROP TABLE life');
    await eventually(() => nats.subscribersOf('death')).toBe(0);
  });

  test('a window and its stream go on after a restart of either end', async () => {
    const t = await table('_key text, payload int', { subject: 'ticks.' });
    await sluice.query(`CREATE TABLE ticks (key text, n int);
      CREATE STREAM ticks WITH (every = '20ms') AS INSERT INTO ticks SELECT * FROM ${t}`);
    await publish('ticks.a', '1');
    await eventually(() => rows('SELECT * FROM ticks')).toBe('a|1');
    await nats.kill();
    await eventually(() => window(t, 'state, interruptions')).toBe('connecting|1');
    expect(await failure(`SELECT * FROM ${t}`)).toMatch(/^08001 could not connect to .*: connection refused/);
    await nats.restart();
    expect(await rows(`SELECT * FROM ${t}`)).toBe('a|1');
    await publish('ticks.b', '2');
    await eventually(() => rows('SELECT count(*) FROM ticks')).toBe('2');

    await sluice.restart();
    await publish('ticks.c', '3');
    await eventually(() => rows('SELECT * FROM ticks ORDER BY n')).toBe('a|1 b|2 c|3');
    expect(await rows('SELECT last_warning FROM sluice.streams')).toMatch(/the window began anew/);
    await sluice.query('DROP STREAM ticks');
  });
});

describe('connections', () => {
  /** Publishes a message and reads it back. */
  async function roundTrip(options: Record<string, string | number | boolean>) {
    const t = await table('payload text', { subject: 'hello', ...options });
    const outcome = await failure(`INSERT INTO ${t} VALUES ('hi')`);
    const result = outcome === 'no error' ? await rows(`SELECT * FROM ${t}`) : outcome;
    await sluice.query(`DROP TABLE ${t}`);
    return result;
  }
  async function serve(config: string) {
    const server = await startNats({ config });
    onTestFinished(server.stop);
    return server;
  }

  test('every kind of login gets in, and a wrong one does not', async () => {
    const [key, stranger] = [nkeys.createUser(), nkeys.createUser()];
    const seed = (pair: typeof key) => Buffer.from(pair.getSeed()).toString();
    const { config, credentials } = jwtAccount();
    await writeFile(join(sluice.fileRoot, 'user.creds'), credentials);
    const [users, tokens, accounts] = await Promise.all(
      [
        `authorization { users: [{ user: ann, password: "right-secret" }, { nkey: ${key.getPublicKey()} },
          { user: deaf, password: p, permissions: { publish: { deny: "hello" }, subscribe: { deny: "hello" } } }] }`,
        'authorization { token: "right-secret" }',
        config,
      ].map(async (each) => (await serve(each)).url),
    );
    const logins: [string, object, object][] = [
      [users, { user: 'ann', password: 'right-secret' }, { user: 'ann', password: 'wrong-secret' }],
      [users, { nkey: seed(key) }, { nkey: seed(stranger) }],
      [tokens, { token: 'right-secret' }, { token: 'wrong-secret' }],
      [accounts, { credentials }, { credentials: jwtAccount().credentials }],
      [accounts, { credentials_file: 'user.creds' }, {}],
    ];
    for (const [url, right, wrong] of logins) {
      expect(await roundTrip({ url, ...right })).toBe('hi');
      expect(await roundTrip({ url, ...wrong })).toMatch(
        /^28000 [\d.:]+ refused the login: Authorization Violation$/,
      );
    }
    expect(await roundTrip({ url: users, nkey: 'wrong-secret' })).toBe('HV024 option "nkey" is no NKey seed');
    expect(
      await rows(
        `SELECT count(*) FROM sluice.query_log WHERE query LIKE '%-secre_%' AND query NOT LIKE '%query_log%'`,
      ),
    ).toBe('0');

    const deaf = { url: users, user: 'deaf', password: 'p', subject: 'hello' };
    expect(await roundTrip(deaf)).toMatch(/^42501 .* Publish to "hello"/);
    const session = await sluice.connect();
    const warnings: unknown[] = [];
    session.on('notice', ({ message }) => warnings.push(message));
    await session.query(definition('deaf', 'payload text', deaf, 'TEMP'));
    expect(warnings).toEqual([
      expect.stringMatching(/^table "deaf" does not listen yet: .* Subscription to "hello"/),
    ]);
    await expect(session.query('SELECT * FROM deaf')).rejects.toMatchObject({ code: '42501' });
    await session.end();
  });

  test('a stream is reached in its domain, by a login that hears only its own inbox', async () => {
    const hub = await startNats({
      jetstreamConfig: 'domain: hub',
      config: `authorization { users: [{ user: root, password: p },
        { user: ann, password: p, permissions: { subscribe: { allow: "ann.>" } } }] }`,
      login: { user: 'root', pass: 'p' },
    });
    onTestFinished(hub.stop);
    await hub.addStream('HELLO', ['hello']);
    const login = { url: hub.url, user: 'ann', password: 'p', stream: 'HELLO', timeout: '2s' };
    expect(await roundTrip({ ...login, domain: 'hub', inbox_prefix: 'ann' })).toBe('hi');
    expect(await roundTrip({ ...login, domain: 'leaf', inbox_prefix: 'ann' })).toMatch(/JetStream/);
    expect(await roundTrip({ ...login, domain: 'hub' })).toMatch(/^42501 .*_INBOX/);
  });

  test('TLS checks both ends', async () => {
    const path = (file: string) => join(sluice.fileRoot, file);
    for (const [party, names] of Object.entries({ server: 'IP:127.0.0.1', client: 'DNS:localhost' })) {
      const flags = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${party} -addext subjectAltName=${names}`;
      execFileSync(
        'openssl',
        [...flags.split(' '), '-keyout', path(`${party}.key`), '-out', path(`${party}.crt`)],
        { stdio: 'pipe' },
      );
    }
    const tls = (party: string, more: string) =>
      serve(`tls { cert_file: "${path(`${party}.crt`)}", key_file: "${path(`${party}.key`)}", ${more} }`);
    const [mutual, misnamed, first] = await Promise.all([
      tls('server', `ca_file: "${path('client.crt')}", verify: true`),
      tls('client', ''),
      tls('server', 'handshake_first: true'),
    ]);
    const identity = { cert_file: 'client.crt', key_file: 'client.key' };
    expect(await roundTrip({ url: mutual.url, ca_file: 'server.crt', ...identity })).toBe('hi');
    expect(await roundTrip({ url: first.url, ca_file: 'server.crt', tls_first: true })).toBe('hi');
    expect(await roundTrip({ url: mutual.url, ca_file: 'server.crt' })).toMatch(/^0800[16] /);
    expect(await roundTrip({ url: mutual.url, ...identity })).toMatch(/^08001 .*self-signed certificate/);
    expect(await roundTrip({ url: misnamed.url, ca_file: 'client.crt' })).toMatch(/^08001 .*does not match/);
    expect(await roundTrip({ url: `tls://127.0.0.1:${nats.port}` })).toMatch(/^08001 .*does not offer TLS/);
  });

  test('statements share a connection until it is idle, and pass over a silent server', async () => {
    const own = await serve('');
    let hangUps = 0;
    const silent = await listenForTest(
      createServer((socket) => socket.resume().on('close', () => hangUps++)),
    );
    const options = { url: `127.0.0.1:${silent}, ${own.url}`, timeout: '500ms', idle_timeout: '2s' };
    const t = await table('payload text', { ...options, subject: name('a'), window_messages: 0 });
    const { total_connections: earlier } = await own.monitor('varz');
    for (let round = 0; round < 3; round++) await sluice.query(`INSERT INTO ${t} VALUES ('x')`);
    expect(await own.monitor('varz')).toMatchObject({ in_msgs: 3, total_connections: earlier + 1 });
    await eventually(() => own.monitor('varz')).toMatchObject({ connections: 0 });
    expect(hangUps).toBe(1);
  });
});
