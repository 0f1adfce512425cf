const FOUNDATIONS = ['errors', 'types'];

/** What each folder of `src/` may import, besides itself and the foundations. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  errors: [],
  types: [],
  'duckdb-sql': [],
  search: [],
  wire: ['session/contract'],
  dialect: ['duckdb-sql', 'search'],
  formats: ['duckdb-sql', 'connectors/api'],
  connectors: ['formats', 'search'],
  engine: ['duckdb-sql', 'formats', 'connectors/api'],
  catalog: ['dialect', 'duckdb-sql', 'engine', 'connectors/api'],
  'pg-catalog': [
    'catalog',
    'dialect',
    'duckdb-sql',
    'engine/read-script',
    'session/contract',
    'session/activity/activity',
  ],
  planner: ['catalog', 'dialect', 'duckdb-sql', 'engine', 'connectors/api', 'search'],
  session: ['catalog', 'pg-catalog', 'dialect', 'duckdb-sql', 'engine', 'planner', 'connectors/api'],
  streams: ['catalog', 'dialect', 'duckdb-sql', 'engine', 'session', 'connectors/api'],
  server: ['catalog', 'pg-catalog', 'connectors', 'duckdb-sql', 'engine', 'session', 'streams', 'wire'],
  conformance: ['duckdb-sql/quote'],
  'ryft-server': [],
  demo: ['duckdb-sql', 'formats', 'ryft-server'],
  cli: [
    'demo',
    'ryft-server',
    'server',
    'session/contract',
    'session/local-client',
    'wire/wire-server',
    'wire/login/plaintext',
  ],
};

/** The connectors that are another one with something added. */
const BUILDS_ON = { ftps: 'ftp', doubleclick: 'gcs' };

const anyOf = (paths) => `^src/(${paths.join('|')})[/.]`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, others]) =>
      rule(
        `imports-of-${folder}`,
        { path: `^src/${folder}/` },
        { path: '^src/', pathNot: anyOf([folder, ...FOUNDATIONS, ...others]) },
      ),
    ),
    rule('unlisted-folder', { path: '^src/[^/]+/', pathNot: anyOf(Object.keys(MAY_IMPORT)) }, {}),
    rule(
      'connectors-know-no-other',
      {
        path: '^src/connectors/([^/]+)/',
        pathNot: anyOf(Object.keys(BUILDS_ON).map((name) => `connectors/${name}`)),
      },
      { path: '^src/connectors/', pathNot: '^src/connectors/(api|slots|sql|web|aws|keyed|$1)/' },
    ),
    ...Object.entries(BUILDS_ON).map(([name, base]) =>
      rule(
        `${name}-knows-only-${base}`,
        { path: `^src/connectors/${name}/` },
        { path: '^src/connectors/', pathNot: `^src/connectors/(api|slots|web|${name}|${base})/` },
      ),
    ),
    rule('dialect-does-no-io', { path: '^src/dialect/' }, { path: '^(node:)?(fs|net|https?|child_process)' }),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
