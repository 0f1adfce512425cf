import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { FileSystem, FtpSrv } from 'ftp-srv';
import { freePort } from './free-port.js';

const silent = { child: () => silent, trace() {}, debug() {}, info() {}, warn() {}, error() {} };

/** ftp-srv on loopback, serving `root` or a new temporary folder. It has no MLSD. */
export async function startFtpServer({ root = '', user = 'ann', password = 'ftp-secret' } = {}) {
  const folder = root || (await mkdtemp(join(tmpdir(), 'sluice-ftp-')));
  const port = await freePort();
  const served = {
    root: folder,
    port,
    /** As the `ftp` connector takes them. */
    options: { host: '127.0.0.1', port: String(port), user, password },
    /** The path of each download that was begun, without a leading slash. */
    downloads: [] as string[],
    logins: 0,
    /** This many of the next downloads end halfway, with a reply of success. */
    downloadsToCut: 0,
    async stop() {
      await server.close();
      if (!root) await rm(folder, { recursive: true, force: true });
    },
  };

  class LoggedFileSystem extends FileSystem {
    override async read(name: string, options: { start?: number }) {
      const opened = await super.read(name, options);
      served.downloads.push(posix.resolve(this.cwd, name).slice(1));
      if (served.downloadsToCut <= 0) return opened;
      served.downloadsToCut--;
      const bytes = Buffer.concat(await opened.stream.toArray());
      return { ...opened, stream: Readable.from([bytes.subarray(0, bytes.length >> 1)]) };
    }
  }

  // ftp-srv would otherwise end the whole process on a signal.
  const signals = ['SIGTERM', 'SIGINT', 'SIGQUIT'] as const;
  const before = new Set(signals.flatMap((signal) => process.listeners(signal)));
  const server = new FtpSrv({ url: `ftp://127.0.0.1:${port}`, pasv_url: '127.0.0.1', log: silent });
  for (const signal of signals) {
    for (const listener of process.listeners(signal))
      if (!before.has(listener)) process.off(signal, listener);
  }
  // Its own search for a passive port races with other servers that tests run. Port 0 lets the system choose.
  Object.assign(server, { getNextPasvPort: () => Promise.resolve(0) });
  server.on('client-error', () => undefined);
  server.on('login', ({ connection, username, password: given }, resolve, reject) => {
    if (username !== user || given !== password) return reject(new Error('Login incorrect'));
    served.logins++;
    resolve({ fs: new LoggedFileSystem(connection, { root: folder, cwd: '/' }) });
  });
  await server.listen();
  return served;
}

export type FtpServer = Awaited<ReturnType<typeof startFtpServer>>;
