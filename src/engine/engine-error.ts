import { raisedError } from '../duckdb-sql/raise.js';
import { SluiceError, tooDeep } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { LIMITS } from '../types/limits.js';

const NO_ROOM = /No space left|File too large|quota exceeded/;

/** DuckDB's kind of exception, a part of its message, and the SQLSTATE. The first that fits counts. */
const STATES: readonly (readonly [kind: string, message: RegExp, code: string])[] = [
  ['Constraint', /NOT NULL/, SqlState.notNullViolation],
  ['Constraint', /duplicate/i, SqlState.uniqueViolation],
  ['TransactionContext', /duplicate key/i, SqlState.uniqueViolation],
  ['TransactionContext', /conflict|altered|dropped/i, SqlState.serializationFailure],
  // Only a concurrent DROP or ALTER takes away a table that the compiler has found.
  ['Catalog', /^(Table|Sequence) with name [ts]\d+_\d+ /, SqlState.serializationFailure],
  ['Conversion', /(date|time|timestamp) field value out of range/, SqlState.datetimeFieldOverflow],
  ['Conversion', /invalid (date|time|timestamp) field format|to INTERVAL/, SqlState.invalidDatetimeFormat],
  ['Conversion', /(date|time|timestamp) out of range/i, SqlState.datetimeFieldOverflow],
  [
    'Conversion',
    /not in timestamp range|value \d+-\d\d-\d\d|in timestamp|Timestamp difference/i,
    SqlState.datetimeFieldOverflow,
  ],
  ['Out of Range', /date|timestamp|interval/i, SqlState.datetimeFieldOverflow],
  ['Invalid Input', /infinite timestamps/, SqlState.datetimeFieldOverflow],
  ['Invalid Input', /mix of negative|infinite bounds/, SqlState.featureNotSupported],
  ['Syntax', /Like pattern/, SqlState.invalidEscapeSequence],
  [
    'Conversion',
    /out of range|Could not cast value|Failed to cast decimal|overflow/i,
    SqlState.numericValueOutOfRange,
  ],
  ['Conversion', /Failure in decode/, SqlState.characterNotInRepertoire],
  ['Conversion', /Unimplemented type for cast/, SqlState.cannotCoerce],
  ['Conversion', /^/, SqlState.invalidTextRepresentation],
  ['Out of Range', /^/, SqlState.numericValueOutOfRange],
  ['Invalid Input', /More than one row/, SqlState.cardinalityViolation],
  ['Invalid Input', /Malformed JSON/, SqlState.invalidTextRepresentation],
  ['Invalid Input', /^/, SqlState.invalidParameterValue],
  ['Binder', /^GROUP BY clause cannot contain window/, SqlState.windowingError],
  ['Binder', /GROUP BY|GROUPING|aggregate/i, SqlState.groupingError],
  ['Binder', /window/i, SqlState.windowingError],
  ['Binder', /No function matches|Could not choose a best/, SqlState.undefinedFunction],
  ['Binder', /Cannot (compare|mix)/, SqlState.datatypeMismatch],
  ['Binder', /^/, SqlState.featureNotSupported],
  ['Parser', /^/, SqlState.featureNotSupported],
  ['Not implemented', /^/, SqlState.featureNotSupported],
  ['Permission', /^/, SqlState.insufficientPrivilege],
  ['Out of Memory', /^/, SqlState.outOfMemory],
  ['INTERRUPT', /^/, SqlState.queryCanceled],
  ['IO', /Could not set lock/, SqlState.objectInUse],
  ['IO', NO_ROOM, SqlState.diskFull],
  ['TransactionContext', NO_ROOM, SqlState.diskFull],
  ['FATAL', NO_ROOM, SqlState.diskFull],
  ['IO', /^/, SqlState.ioError],
];

/** Gives a failure of DuckDB's the SQLSTATE that PostgreSQL would use. */
export function engineError(thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const { kind, message } = readException(SluiceError.from(thrown).message);
  if (/^(Max expression depth|memory exhausted)/.test(message)) return tooDeep();
  if (message.includes('max_temp_directory_size')) {
    const problem =
      'the running statements need more disk for sorting, joining and grouping than they may take';
    return new SluiceError(SqlState.configurationLimitExceeded, problem, {
      hint: `The server's ${LIMITS.spoolSize.flag} and --memory-limit set how much that is.`,
    });
  }
  const state = STATES.find(([candidate, pattern]) => candidate === kind && pattern.test(message));
  return (
    raisedError(message) ?? new SluiceError(state?.[2] ?? SqlState.internalError, message, { cause: thrown })
  );
}

/** Whether DuckDB has given up, and will refuse every statement until it is opened again. */
export function isFatal(thrown: unknown): boolean {
  return !(thrown instanceof SluiceError) && readException(SluiceError.from(thrown).message).kind === 'FATAL';
}

/** Connections report in JSON, at times behind a few words of the driver's; opening the database does not. */
function readException(text: string): { kind: string; message: string } {
  const start = text.indexOf('{"exception_type"');
  if (start >= 0) {
    const exception = JSON.parse(text.slice(start)) as { exception_type: string; exception_message: string };
    return { kind: exception.exception_type, message: exception.exception_message };
  }
  const [, kind = '', message = text] = /^([\w ]+) Error: (.*)$/s.exec(text) ?? [];
  return { kind, message };
}
