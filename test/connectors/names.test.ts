import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';

const SHARED_FOLDERS = ['api', 'aws', 'keyed', 'slots', 'sql', 'web'];
const NAMES = readdirSync('src/connectors').filter((folder) => !SHARED_FOLDERS.includes(folder));

/** These also name a protocol, a database or a thing, so they count only next to a word that asks for a connector. */
const ORDINARY = ['file', 'http', 'postgres'];

const MAY_KNOW_ALL =
  /^(src\/(index\.ts|server\/connectors\.ts|demo\/)|sql\/(demo\.sql|compose\.sql|examples\/))/;
const MAY_KNOW = {
  ftp: /^src\/(connectors\/ftps|conformance\/proxy)\//,
  gcs: /^src\/connectors\/doubleclick\//,
  ryft: /^src\/(ryft-server\/|cli\/(ryft-server-command|main)\.ts)/,
  // A process's resident set size.
  rss: /^src\/server\/metrics\.ts/,
};

function withoutComments(path: string, text: string) {
  if (path.endsWith('.sql')) return text.replace(/--.*/g, '');
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  return ts.createPrinter({ removeComments: true }).printFile(source);
}

function mentions(code: string, name: string) {
  const pattern = ORDINARY.includes(name)
    ? `\\b(USING|WRAPPER) ${name}\\b|\\b[cC]onnector\\b.*['"\`]${name}['"\`]`
    : `(?<![a-zA-Z])${name}(?![a-z])|${name[0].toUpperCase()}${name.slice(1)}(?![a-z])|(?<![A-Z])${name.toUpperCase()}(?![A-Z])`;
  return new RegExp(pattern).test(code);
}

test('a name is found in any spelling, and not within a longer word', () => {
  for (const code of ['natsUrl', 'openNats()', 'NATS_PORT', "'nats'"])
    expect(mentions(code, 'nats')).toBe(true);
  for (const code of ['Sftp', 'SFTP', 'FtpsOptions']) expect(mentions(code, 'ftp')).toBe(false);
  expect(mentions("connector.name === 'file'", 'file')).toBe(true);
  expect(NAMES).toContain('nats');
});

test("nothing outside a connector's folder knows its name, but the registry", () => {
  const paths = ['src', 'sql']
    .flatMap((top) => readdirSync(top, { recursive: true }).map((path) => `${top}/${path}`))
    .filter((path) => /\.(ts|sql)$/.test(path) && !MAY_KNOW_ALL.test(path));
  const found = paths.flatMap((path) => {
    const text = readFileSync(path, 'utf8');
    return NAMES.filter((name) => !path.startsWith(`src/connectors/${name}/`) && !MAY_KNOW[name]?.test(path))
      .filter((name) => mentions(text, name) && mentions(withoutComments(path, text), name))
      .map((name) => `${path} names ${name}`);
  });
  expect(found).toEqual([]);
});
