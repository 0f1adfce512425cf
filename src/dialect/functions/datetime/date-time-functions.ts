import { castSql } from '../../sql-pieces.js';
import { fromText } from '../../types/from-text.js';
import { custom, scalar, type FunctionDefinition } from '../definition.js';

export const dateTimeFunctions: readonly FunctionDefinition[] = [
  ...['+', '-'].flatMap((symbol) => [
    scalar(symbol, ['date', 'int4'], 'date', (a, b) => `(${a} ${symbol} ${b})`),
    scalar(symbol, ['date', 'interval'], 'timestamp', (a, b) => `(${a} ${symbol} ${b})`),
    ...(['timestamp', 'timestamptz', 'interval'] as const).map((type) =>
      scalar(symbol, [type, 'interval'], type, (a, b) => `(${a} ${symbol} ${b})`),
    ),
  ]),
  ...['now', 'transaction_timestamp'].map((name) =>
    custom(name, [], ({ session }) => ({
      sql: `TIMESTAMPTZ '${session.transactionStart.toISOString()}'`,
      type: { kind: 'timestamptz' },
    })),
  ),
  // With one argument it is Spark's.
  scalar('to_date', ['text'], 'date', (text) => fromText(text, { kind: 'date' }, (item) => item)),
  scalar('to_date', ['timestamptz'], 'date', (instant) => castSql(instant, { kind: 'date' })),
];
