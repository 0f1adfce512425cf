import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { Codec } from './codec.js';
import { payloadText } from './payload-text.js';

/** The name of the column that inference gives a payload of one value. */
export const PAYLOAD = 'payload';

/** One value of any type, as its text. A boolean is `true` or `false`. */
export const textCodec: Codec = {
  columns: [{ name: PAYLOAD, type: { kind: 'text' } }],
  validate: ({ columns }) => void onlyColumn('text', columns),
  decoder: () => (payload) => [payloadText(payload)],
  encoder({ columns }) {
    const column = onlyColumn('text', columns);
    const spelled = (text: string): string => (column.type.kind === 'bool' ? String(/^t/.test(text)) : text);
    return ([text]) => Buffer.from(spelled(present(text, column)));
  },
};

export const bytesCodec: Codec = {
  columns: [{ name: PAYLOAD, type: { kind: 'bytea' } }],
  validate({ columns }) {
    if (onlyColumn('bytes', columns).type.kind !== 'bytea')
      throw invalidOption('format', 'is bytes, which needs a column of type bytea');
  },
  decoder: (_, wanted) => (payload) => [wanted.length > 0 ? `\\x${payload.toString('hex')}` : null],
  encoder({ columns }) {
    const column = onlyColumn('bytes', columns);
    return ([text]) => Buffer.from(present(text, column).slice(2), 'hex');
  },
};

export function onlyColumn(format: string, columns: readonly Column[]): Column {
  const [column, another] = columns;
  if (column && !another) return column;
  throw invalidOption('format', `is ${format}, which holds one column, not ${columns.length}`);
}

export function present(text: string | null | undefined, { name }: Column): string {
  if (typeof text === 'string') return text;
  throw new SluiceError(SqlState.notNullViolation, `column "${name}" is NULL, which this format cannot hold`);
}
