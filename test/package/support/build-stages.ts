import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { expect } from 'vitest';
import { CHECKOUT, run, USER_ENV } from './commands.js';
import { beneath, readStages } from './dockerfile.js';

/**
 * Follows each stage's COPY and RUN in a folder of its own, named for it, under `home`. The base image is this machine,
 * with a new environment of Debian's Python in `/usr/local` for a stage that calls pip.
 */
export async function buildStages(home: string) {
  const [first, ...rules] = readFileSync(join(CHECKOUT, '.dockerignore'), 'utf8').match(/^[^#\n].*/gm)!;
  expect([first, ...rules.filter((rule) => !rule.startsWith('!'))]).toEqual(['*']);
  for (const path of rules.map((rule) => rule.slice(1)))
    cpSync(join(CHECKOUT, path), join(home, 'context', path), { recursive: true });

  for (const [name, { steps }] of readStages()) {
    const root = join(home, name);
    const env = { ...USER_ENV, PATH: `${root}/usr/local/bin:${USER_ENV.PATH}` };
    mkdirSync(join(root, 'usr/local/bin'), { recursive: true });
    for (const { instruction, text, workdir } of steps) {
      const cwd = join(root, workdir);
      mkdirSync(cwd, { recursive: true });
      if (instruction === 'COPY') copy(home, text, (target) => join(root, resolve(workdir, target)));
      else {
        if (text.startsWith('pip ')) await run(root, ['/usr/bin/python3', '-m', 'venv', 'usr/local']);
        // Only root can give a folder away.
        const command = process.getuid!() === 0 ? text : text.replaceAll(/ -[og] \d+/g, '');
        await run(cwd, ['sh', '-c', beneath(root, command)], { env });
      }
    }
  }
}

function copy(home: string, text: string, placeOf: (target: string) => string) {
  const [, from = 'context', paths] = /^(?:--from=(\S+) )?(.*)/.exec(text)!;
  const sources = paths.split(' ');
  const target = placeOf(sources.pop()!);
  for (const source of sources.map((path) => join(home, from, path))) {
    const to = statSync(source).isDirectory() ? target : join(target, basename(source));
    cpSync(source, to, { recursive: true, verbatimSymlinks: true });
  }
}
