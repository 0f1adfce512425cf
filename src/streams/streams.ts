import type { Stream } from '../catalog/objects.js';
import type { Database } from '../engine/database.js';
import { StatementWork } from '../session/execution/statement-work.js';
import type { Services } from '../session/services.js';
import type { SessionState } from '../session/session-state.js';
import type { StreamControl, StreamStatus } from '../session/stream-control.js';
import {
  FIRST_CHECKPOINT,
  readCheckpoint,
  readCheckpoints,
  storeSql,
  type Checkpoint,
} from './checkpoint.js';
import { sourceChanges } from './source-changes.js';
import { StreamRunner, type Progress } from './stream-runner.js';

/** Keeps a runner going for each stream of the committed catalog that is not paused. */
export class Streams implements StreamControl {
  /** Set while streams run. */
  private services: Services | undefined;
  /** These three go by the stream's id. */
  private readonly versions = new Map<string, Stream>();
  private readonly runners = new Map<string, StreamRunner>();
  private readonly changesUnderWay = new Map<string, Promise<void>>();

  private constructor(private readonly progress: Map<string, Progress>) {}

  static async open(database: Database): Promise<Streams> {
    const checkpoints = await database.withConnection(readCheckpoints);
    return new Streams(new Map([...checkpoints].map(([id, checkpoint]) => [id, { checkpoint }])));
  }

  start(services: Services): Promise<void> {
    this.services = services;
    return this.followCatalog();
  }

  async close(): Promise<void> {
    this.services = undefined;
    await Promise.all(this.changesUnderWay.values());
    await Promise.all([...this.runners.values()].map((runner) => runner.stop()));
  }

  async followCatalog(): Promise<void> {
    const { services } = this;
    if (!services) return;
    const wanted = new Map(services.store.latest.catalog.all('stream').map((stream) => [stream.id, stream]));
    for (const id of new Set([...wanted.keys(), ...this.progress.keys()])) {
      if (!wanted.has(id) || wanted.get(id) !== this.versions.get(id))
        this.change(id, wanted.get(id), services);
    }
    // Also those that another commit has begun, which may have seen the caller's change first.
    await Promise.all(this.changesUnderWay.values());
  }

  anchor(stream: Stream, session: SessionState): Promise<void> {
    return StatementWork.during(session.services, session.signal, async (work) => {
      const { position } = (await sourceChanges(stream, undefined, session, work)).changes;
      await store(stream, { ...FIRST_CHECKPOINT, position }, session);
    });
  }

  async discardPending(stream: Stream, session: SessionState): Promise<number> {
    await this.changesUnderWay.get(stream.id);
    const { pending, ...checkpoint } = await readCheckpoint(await session.link.connection(), stream.id);
    await store(stream, checkpoint, session);
    return pending?.rowCount ?? 0;
  }

  statusOf({ id, isPaused }: Stream): StreamStatus {
    const { checkpoint = FIRST_CHECKPOINT, lag, lastError } = this.progress.get(id) ?? {};
    const { rows, batches, pending, position = '', lastBatchTime, lastWarning } = checkpoint;
    const activity = this.runners.get(id)?.isRetrying ? 'retrying' : 'running';
    return {
      state: isPaused ? 'paused' : this.services && this.versions.has(id) ? activity : 'stopped',
      lag,
      rows,
      pendingRows: pending?.rowCount ?? 0,
      batches,
      lastBatchTime: lastBatchTime === undefined ? undefined : new Date(lastBatchTime),
      checkpointBytes: Buffer.byteLength(position),
      lastError,
      lastWarning,
    };
  }

  /** The changes of one stream follow one another, and hold up no other stream. */
  private change(id: string, stream: Stream | undefined, services: Services): void {
    const progress = this.progress.get(id) ?? { checkpoint: FIRST_CHECKPOINT };
    if (stream) {
      this.versions.set(id, stream);
      this.progress.set(id, progress);
    } else {
      this.versions.delete(id);
      this.progress.delete(id);
    }
    const done = (this.changesUnderWay.get(id) ?? Promise.resolve())
      .then(() => this.replaceRunner(id, stream, progress, services))
      // The statement has committed. What a dropped stream leaves behind is removed at the next start.
      .catch(() => undefined)
      .finally(() => this.changesUnderWay.get(id) === done && this.changesUnderWay.delete(id));
    this.changesUnderWay.set(id, done);
  }

  private async replaceRunner(
    id: string,
    stream: Stream | undefined,
    progress: Progress,
    services: Services,
  ): Promise<void> {
    await this.runners.get(id)?.stop();
    this.runners.delete(id);
    if (stream && !stream.isPaused) this.runners.set(id, new StreamRunner(stream, progress, services));
    else
      await services.database.withConnection(async (connection) => {
        if (stream) progress.checkpoint = await readCheckpoint(connection, id);
        else await connection.run(`BEGIN; ${storeSql(id)}; COMMIT`);
      });
  }
}

async function store({ id }: Stream, checkpoint: Checkpoint, session: SessionState): Promise<void> {
  await session.transaction.engine.beginWrite();
  await (await session.link.connection()).run(storeSql(id, checkpoint));
}
