import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { load } from 'js-yaml';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../support/free-port.js';
import { postgresProgram, startPostgres } from '../../support/postgres.js';
import { CHECKOUT, run, USER_ENV } from './commands.js';
import { beneath, readStages } from './dockerfile.js';

interface Service {
  image?: string;
  build?: string | { target: string };
  entrypoint?: string[];
  command?: string[];
  working_dir?: string;
  environment?: Record<string, string>;
  healthcheck?: { test?: string[] };
  depends_on?: Record<string, { condition: string }>;
  ports?: string[];
  stop_grace_period?: string;
}

/** 127.0.0.1 in a form that Sluice takes for another machine, as it does a service's name. That changes its defaults for TLS. */
const UNRECOGNISED_LOOPBACK = '127.1';

export const PASSWORDS = { SLUICE_PASSWORD: 'test-password', SOURCES_PASSWORD: "-sources' 100% password" };

/** It fills in only variables that are required, so that a default would show. */
export function readServices() {
  const filled = (_: string, value: unknown) =>
    typeof value === 'string'
      ? value.replaceAll(/\$\{(\w+):\?.*?\}/g, (_, name: keyof typeof PASSWORDS) => PASSWORDS[name])
      : value;
  const file = load(readFileSync(join(CHECKOUT, 'docker-compose.yml'), 'utf8'));
  return JSON.parse(JSON.stringify(file), filled).services as Record<string, Service>;
}

/**
 * Starts the services of docker-compose.yml as processes on loopback, with their own commands, variables, health checks
 * and order. `rootOf` gives the folder that stands for a service's file system; its stage is that of the Dockerfile, if any.
 * With `asImageUser`, which takes root, each runs as its stage's USER.
 */
export async function composeUp(
  rootOf: (service: string, stage?: string) => string,
  { asImageUser = false } = {},
) {
  const services = readServices();
  const stages = readStages();
  const postgres = await startPostgresFor(services.postgres.environment!);
  const ports = new Map([['5432', postgres.port]]);
  for (const port of new Set(
    JSON.stringify([services, stages.get('sluice')!.env]).match(/(?<=port=|PORT":")\d+/g),
  ))
    if (!ports.has(port)) ports.set(port, await freePort());
  const hosts = new RegExp(`(?<=://)(${Object.keys(services).join('|')})(?=:)|0\\.0\\.0\\.0`, 'g');

  function containerOf(name: string) {
    const { build, entrypoint, command, environment, healthcheck, working_dir: workdir } = services[name];
    const target = typeof build === 'string' ? [...stages.keys()].at(-1) : build?.target;
    const stage = stages.get(target!);
    const root = rootOf(name, target);
    const local = (text: string) =>
      beneath(
        root,
        text
          .replaceAll(hosts, '127.0.0.1')
          .replaceAll(/\b\d{4,5}\b/g, (port) => String(ports.get(port) ?? port)),
      );
    const variables = Object.entries({ ...stage?.env, ...environment }).map(([variable, value]) => [
      variable,
      variable.endsWith('_HOST') && value in services ? UNRECOGNISED_LOOPBACK : local(value),
    ]);
    const PATH = [
      `${root}/usr/local/bin`,
      join(CHECKOUT, '.interop/bin'),
      join(CHECKOUT, '.interop/venv/bin'),
      dirname(postgresProgram('pg_isready')),
      USER_ENV.PATH,
    ].join(':');
    const [uid, gid] = (asImageUser && stage?.user?.split(':').map(Number)) || [];
    const cwd = join(root, workdir ?? stage?.workdir ?? '/');
    mkdirSync(cwd, { recursive: true });
    return {
      argv: [...(entrypoint ?? stage?.entrypoint ?? []), ...(command ?? stage?.cmd ?? [])].map(local),
      probe: (healthcheck?.test?.slice(1) ?? stage?.healthcheck ?? []).map(local),
      options: { cwd, env: { PATH, ...Object.fromEntries(variables) }, uid, gid },
    };
  }

  const running = new Map<string, ReturnType<typeof launch>>();

  async function launch(name: string) {
    const needs = Object.entries(services[name].depends_on ?? {});
    await Promise.all(
      needs.map(async ([other, { condition }]) => (await up(other))[condition as 'service_healthy']()),
    );
    const { argv, probe, options } = containerOf(name);
    const child = name === 'postgres' ? undefined : spawn(argv[0], argv.slice(1), options);
    let output = '';
    for (const stream of [child?.stdout, child?.stderr]) stream?.on('data', (chunk) => (output += chunk));
    const exited = child && once(child, 'close').then(([code]) => code);
    const stop = (signal: NodeJS.Signals) => (child?.kill(signal), exited);
    stoppers.push(stop);
    const isHealthy = () =>
      run(options.cwd, probe, options).then(
        () => true,
        () => false,
      );
    return {
      stop,
      isHealthy,
      service_completed_successfully: async () => expect(await exited, output).toBe(0),
      async service_healthy() {
        const isSettled = async () => typeof child?.exitCode === 'number' || isHealthy();
        await expect.poll(isSettled, { timeout: 60_000, interval: 500, message: name }).toBe(true);
        expect(child?.exitCode ?? null, output).toBeNull();
      },
    };
  }

  function up(name: string) {
    if (!running.has(name)) running.set(name, launch(name));
    return running.get(name)!;
  }

  const stoppers: ((signal: NodeJS.Signals) => unknown)[] = [];
  onTestFinished(async () => void (await Promise.all(stoppers.map((stop) => stop('SIGKILL')))));
  await (await up('sluice')).service_healthy();

  return {
    url: `postgresql://sluice:${PASSWORDS.SLUICE_PASSWORD}@127.0.0.1:${ports.get(services.sluice.ports![0].split(':')[2])}/sluice`,
    /** As `docker compose stop` and `up` do, but for PostgreSQL. */
    async restart() {
      const sluice = await up('sluice');
      expect([await sluice.stop('SIGTERM'), await sluice.isHealthy()]).toEqual([0, false]);
      await Promise.all(stoppers.splice(0).map((stop) => stop('SIGTERM')));
      running.clear();
      await (await up('sluice')).service_healthy();
    },
  };
}

/** Does what the official image makes of these variables. */
async function startPostgresFor({
  POSTGRES_USER: user,
  POSTGRES_PASSWORD: password,
  POSTGRES_DB: database,
}: Record<string, string>) {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const client = await postgres.connect();
  await client.query(`CREATE ROLE ${user} SUPERUSER LOGIN PASSWORD ${client.escapeLiteral(password)}`);
  await client.query(`CREATE DATABASE ${database} OWNER ${user}`);
  await client.query(
    `COPY (VALUES ('host all all all scram-sha-256')) TO '${(await client.query('SHOW hba_file')).rows[0].hba_file}'`,
  );
  await client.query('SELECT pg_reload_conf()');
  return postgres;
}
