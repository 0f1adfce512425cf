import { PGlite, protocol, type messages } from '@electric-sql/pglite';
import { SqlState } from '../../errors/sql-state.js';
import type { Field } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';
import type { Failure, Maintenance, Question, Result, Visit } from './messages.js';

const { serialize, Parser } = protocol;

/* Both are also in `sql/mirror/stand-ins.sql`. */
const QUESTION_CODE = 'SLASK';
const ANSWER_FILE = `${PGlite.paths.PGDATA}/answer.json`;

/** The status with which PGlite unwinds after an SQL error. */
const ORDINARY_ERROR = 100;
const MAX_RESULT_BYTES = 128 * 1024 * 1024;

interface Host {
  /** Blocks until the session has answered. */
  ask(question: Question): string | null;
  /** Does not return. */
  giveUp(failure: Failure): never;
}

/** PGlite's one session, driven by protocol messages so that values stay in PostgreSQL's text. */
export class Backend {
  constructor(
    private readonly postgres: PGlite,
    private readonly host: Host,
  ) {
    // PGlite swallows whatever its main loop throws, and would carry on from a state that PostgreSQL never left.
    const { Module } = postgres;
    const step = Module._PostgresMainLoopOnce;
    Module._PostgresMainLoopOnce = () => {
      try {
        step();
      } catch (thrown) {
        if ((thrown as { status?: number }).status === ORDINARY_ERROR) throw thrown;
        host.giveUp(thrown instanceof RangeError ? TOO_DEEP : CRASHED);
      }
    };
  }

  maintain({ sql, values }: Maintenance): Promise<Result | Failure> {
    return this.exchange(values.length > 0 ? extended(sql, [], values) : serialize.query(sql));
  }

  async visit({ prelude, sql, parameterTypes, values }: Visit): Promise<Result | Failure> {
    let outcome = await this.exchange(serialize.query(`BEGIN READ ONLY; ${prelude}`));
    if (outcome.kind === 'result') outcome = await this.exchange(extended(sql, parameterTypes, values));
    const end = await this.exchange(serialize.query('ROLLBACK'));
    this.postgres.copyToFS(ANSWER_FILE, Buffer.alloc(0));
    return end.kind === 'failure' ? { ...end, isFatal: true } : outcome;
  }

  private async exchange(input: Uint8Array): Promise<Result | Failure> {
    const rows: TextRow[] = [];
    let parameterTypes: number[] = [];
    let fields: Field[] = [];
    let failure: Failure | undefined;
    let size = 0;
    const take = (message: messages.BackendMessage): void => {
      switch (message.name) {
        case 'parameterDescription':
          parameterTypes = (message as messages.ParameterDescriptionMessage).dataTypeIDs;
          break;
        case 'rowDescription':
          fields = (message as messages.RowDescriptionMessage).fields.map(fieldOf);
          break;
        case 'dataRow':
          // Each row costs the heap far more than its bytes.
          size += message.length + 100;
          if (size > MAX_RESULT_BYTES) this.host.giveUp(TOO_LARGE);
          rows.push((message as messages.DataRowMessage).fields);
          break;
        case 'notice':
          this.answer(message as messages.NoticeMessage);
          break;
        case 'error':
          failure ??= failureOf(message as messages.DatabaseError);
          break;
        default:
      }
    };
    const parser = new Parser();
    await this.postgres.execProtocolRawStream(input, {
      syncToFs: false,
      onRawData: (bytes) => parser.parse(bytes.slice(), take),
    });
    return failure ?? { kind: 'result', parameterTypes, fields, rows };
  }

  private answer({ code, message = '' }: messages.NoticeMessage): void {
    if (code !== QUESTION_CODE) return;
    const answer = this.host.ask({ ...(JSON.parse(message) as Question), kind: 'question' });
    // An empty file is not JSON, so the statement fails.
    this.postgres.copyToFS(ANSWER_FILE, Buffer.from(answer ?? ''));
  }
}

const TOO_LARGE: Failure = {
  kind: 'failure',
  code: SqlState.programLimitExceeded,
  message: `the result of a catalog query is larger than ${MAX_RESULT_BYTES / 1024 / 1024} MB`,
  isFatal: true,
};

const CRASHED: Failure = {
  kind: 'failure',
  code: SqlState.internalError,
  message: 'the catalog query ended without a result',
  isFatal: true,
};

const TOO_DEEP: Failure = {
  kind: 'failure',
  code: SqlState.statementTooComplex,
  message: 'stack depth limit exceeded',
  isFatal: true,
};

function extended(text: string, types: readonly number[], values: TextRow | undefined): Uint8Array {
  return Buffer.concat([
    serialize.parse({ text, types: [...types] }),
    serialize.describe({ type: 'S' }),
    ...(values ? [serialize.bind({ values: [...values] }), serialize.execute()] : []),
    serialize.sync(),
  ]);
}

function fieldOf({ name, dataTypeID, dataTypeModifier, tableID, columnID }: messages.Field): Field {
  return {
    name,
    typeOid: dataTypeID,
    typeModifier: dataTypeModifier,
    tableOid: tableID,
    columnNumber: columnID,
  };
}

function failureOf({ code, message, detail, hint, position, severity }: messages.DatabaseError): Failure {
  return {
    kind: 'failure',
    code: code ?? SqlState.internalError,
    message,
    detail,
    hint,
    position: position === undefined ? undefined : Number(position),
    isFatal: severity !== 'ERROR',
  };
}
