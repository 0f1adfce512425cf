import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { Codec } from './codec.js';
import { JAVA_TYPES, type FixedType, type JavaType } from './java-types.js';
import { onlyColumn, PAYLOAD, present } from './whole-codecs.js';

interface Layout {
  readonly fields: readonly { readonly type: FixedType; readonly column: Column; readonly offset: number }[];
  readonly size: number;
}

const PACKED_TYPES: Partial<Record<SqlType['kind'], FixedType>> = {
  bool: {
    size: 1,
    read: (bytes, offset) => (bytes[offset] === 0 ? 'f' : 't'),
    write: (text, bytes, offset) => void bytes.writeUInt8(text.startsWith('t') ? 1 : 0, offset),
  },
  int2: JAVA_TYPES.short,
  int4: JAVA_TYPES.integer,
  int8: JAVA_TYPES.long,
  float4: JAVA_TYPES.float,
  float8: JAVA_TYPES.double,
  uuid: {
    size: 16,
    read: (bytes, offset) => bytes.toString('hex', offset, offset + 16),
    write: (text, bytes, offset) => void bytes.write(text.replaceAll('-', ''), offset, 'hex'),
  },
};

/** The table's columns one after the other, with nothing between. */
export const packedCodec: Codec = fixedCodec((columns) => columns.map(packedType));

/** One Java number or character. */
export function numberCodec(format: string, type: JavaType): Codec {
  return {
    ...fixedCodec((columns) => [onlyColumn(format, columns)].map(() => type)),
    columns: [{ name: PAYLOAD, type: type.type }],
  };
}

function packedType({ name, type }: Column): FixedType {
  const packed = PACKED_TYPES[type.kind];
  if (packed) return packed;
  throw invalidOption(
    'format',
    `is packed, which cannot hold column "${name}" of type ${typeName(type)}`,
    'It holds boolean, smallint, integer, bigint, real, double precision and uuid.',
  );
}

function fixedCodec(typesOf: (columns: readonly Column[]) => FixedType[]): Codec {
  const layoutOf = (columns: readonly Column[]): Layout => {
    let size = 0;
    const fields = typesOf(columns).map((type, index) => ({
      type,
      column: columns[index] as Column,
      offset: (size += type.size) - type.size,
    }));
    return { fields, size };
  };
  return {
    validate: ({ columns }) => void typesOf(columns),
    decoder({ columns, options }) {
      const { fields, size } = layoutOf(columns);
      const most = options.extra_bytes === 'error' ? size : Infinity;
      return (payload) => {
        if (payload.length >= size && payload.length <= most)
          return fields.map(({ type, offset }) => type.read(payload, offset));
        throw new SluiceError(
          SqlState.invalidBinaryRepresentation,
          `the payload has ${payload.length} bytes, not ${size}`,
        );
      };
    },
    encoder({ columns }) {
      const { fields, size } = layoutOf(columns);
      return (row) => {
        const payload = Buffer.allocUnsafe(size);
        fields.forEach(({ type, column, offset }, index) =>
          type.write(present(row[index], column), payload, offset),
        );
        return payload;
      };
    },
  };
}
