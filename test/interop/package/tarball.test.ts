import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CHECKOUT, emptyFolder, pack, run, USER_ENV } from '../../package/support/commands.js';
import { expectMainJob } from '../../package/support/main-job.js';
import { manualPage } from '../../support/manual.js';

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));
const manifest = readJson(CHECKOUT, 'package.json');
const manual = manualPage('embedding.md');
let project: string;
let installed: string;
let files: string[];

beforeAll(async () => {
  project = await emptyFolder();
  installed = join(project, 'node_modules/sluice-sql');
  const tarball = await pack(project);
  files = (await run(project, ['tar', '-tzf', tarball])).replaceAll(/^package\//gm, '').split('\n');
  await writeFile(join(project, 'package.json'), '{ "type": "module" }');
  await run(project, ['npm', 'install', tarball, `@types/node@${manifest.devDependencies['@types/node']}`]);
});
afterAll(() => rm(project, { recursive: true }));

test('the tarball holds the product, and nothing that has no source', () => {
  const tops = new Set(files.map((file) => file.split('/')[0]));
  expect([...tops].sort()).toEqual(['LICENSE', 'README.md', 'bin', 'dist', 'docs', 'package.json', 'sql']);
  const sources = readdirSync(join(CHECKOUT, 'src'), { recursive: true, encoding: 'utf8' });
  const outputs = sources
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => ['js', 'd.ts'].map((end) => `dist/${file.replace(/ts$/, end)}`));
  expect(files.filter((file) => /^dist\/(?!node_modules\/ssh2\/)/.test(file)).sort()).toEqual(outputs.sort());
  expect(files).toContain('dist/node_modules/ssh2/LICENSE');
});

test('no dependency runs a script or comes from outside the registry', () => {
  const { packages } = readJson(project, 'package-lock.json');
  expect(Object.keys(packages).length).toBeGreaterThan(Object.keys(manifest.dependencies).length);
  for (const [path, { hasInstallScript, dependencies, optionalDependencies }] of Object.entries<
    Record<string, object>
  >(packages)) {
    if (path === '') continue;
    expect(hasInstallScript || existsSync(join(project, path, 'binding.gyp')), path).toBe(false);
    expect(Object.values({ ...dependencies, ...optionalDependencies }).join(), path).not.toMatch(/[:/]/);
  }
});

test('the dependencies are just what the code imports', () => {
  const imported = files
    .filter((file) => /\.c?js$/.test(file))
    .flatMap(
      (file) =>
        ts.preProcessFile(readFileSync(join(installed, file), 'utf8'), true, file.includes('/ssh2/'))
          .importedFiles,
    )
    .flatMap(({ fileName }) =>
      fileName.startsWith('.') || isBuiltin(fileName) ? [] : /^(@.+?\/)?[^/]+/.exec(fileName)![0],
    );
  // The package carries ssh2, which tries for cpu-features and does without.
  expect(new Set(imported)).toEqual(new Set([...Object.keys(manifest.dependencies), 'ssh2', 'cpu-features']));
});

test('the installed command runs the main job, and finds its SFTP driver', async () => {
  const sluice = join(project, 'node_modules/.bin/sluice');
  expect(await run(project, [sluice, '--version'])).toBe(manifest.version);
  const query = await expectMainJob(project, [sluice]);
  // It is ssh2 that reads a key, before any connection is made.
  await expect(
    query(
      `CREATE TEMP TABLE t USING sftp WITH (host = '127.0.0.1', user = 'ann', private_key = 'no key', path = 'a.csv')`,
    ),
  ).rejects.toThrow('holds no private key of a known form');
});

test("the manual's program compiles under strict TypeScript, and runs", async () => {
  await writeFile(join(project, 'app.ts'), manual.files['app.ts']);
  const tsc = [process.execPath, join(CHECKOUT, 'node_modules/typescript/bin/tsc')];
  await run(project, [
    ...tsc,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--lib',
    'es2023',
    '--types',
    'node',
    'app.ts',
  ]);
  const env = { ...USER_ENV, UV_THREADPOOL_SIZE: '128', PASSWORD: 'test-password' };
  const output = await run(project, [process.execPath, 'app.js'], { env });
  expect(output).toMatch(/^hello\ngreetings\nListening on port \d+$/);
});

test('each entry exports what the manual lists, and only the root loads DuckDB', async () => {
  const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith('.json'));
  const typesOf = (entry: string) => join(installed, manifest.exports[entry].types);
  const program = ts.createProgram(entries.map(typesOf), {
    module: ts.ModuleKind.NodeNext,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const listedFor = (entry: string) =>
    manual.text
      .split('\n')
      .filter((line) => line.startsWith(`| \`${join('sluice-sql', entry)}\` |`))
      .flatMap((line) => line.match(/(?<=`)\w+(?=`)/g)!);

  for (const entry of entries) {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry))!)!,
    );
    const listed = (entry === '.' ? entries : [entry]).flatMap(listedFor);
    expect(exported.map(({ name }) => name).sort(), entry).toEqual(listed.sort());

    const probe = `await import('${join('sluice-sql', entry)}'); console.log(process.report.getReport().sharedObjects.join())`;
    const loaded = await run(project, [process.execPath, '--input-type=module', '-e', probe]);
    expect(loaded.includes('duckdb'), entry).toBe(entry === '.');
  }
});
