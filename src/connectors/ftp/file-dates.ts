import { setImmediate } from 'node:timers/promises';
import type { FtpPool } from './ftp-pool.js';

const MOST_AT_ONCE = 256;

interface Batch {
  readonly names: string[];
  readonly dates: Promise<readonly (Date | undefined)[]>;
}

/** Asks for files' dates by MDTM. Those that are wanted at the same moment share one round trip, where the server allows. */
export class FileDates {
  private gathering: Batch | undefined;
  private answersInTurn: boolean | undefined;

  constructor(private readonly pool: FtpPool) {}

  async of(name: string): Promise<Date> {
    if (!this.gathering || this.gathering.names.length === MOST_AT_ONCE) this.gathering = this.newBatch();
    const { names, dates } = this.gathering;
    const index = names.push(name) - 1;
    // Asked for alone, a file also gets its own error.
    return (
      (await dates)[index] ??
      this.pool.use(`get the date of "${name}"`, (session) => session.client.lastMod(session.pathOf(name)))
    );
  }

  private newBatch(): Batch {
    const names: string[] = [];
    const dates = setImmediate().then(async () => {
      if (this.gathering?.names === names) this.gathering = undefined;
      return names.length === 1 || this.answersInTurn === false ? [] : this.together(names).catch(() => []);
    });
    return { names, dates };
  }

  private together(names: readonly string[]): Batch['dates'] {
    return this.pool.use('get dates', async (session) => {
      this.answersInTurn ??= await session.answersInTurn();
      return this.answersInTurn ? session.datesOf(names) : [];
    });
  }
}
