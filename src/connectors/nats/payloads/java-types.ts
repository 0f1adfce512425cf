import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { SqlType } from '../../../types/sql-type.js';

/** A value of a fixed size, with the high byte first. */
export interface FixedType {
  readonly size: number;
  read(bytes: Buffer, offset: number): string;
  write(text: string, bytes: Buffer, offset: number): void;
}

export interface JavaType extends FixedType {
  /** That of a column which holds all of its values. */
  readonly type: SqlType;
}

export const JAVA_TYPES = {
  byte: smallInteger(1, { kind: 'int2' }),
  short: smallInteger(2, { kind: 'int2' }),
  integer: smallInteger(4, { kind: 'int4' }),
  long: {
    size: 8,
    type: { kind: 'int8' },
    read: (bytes, offset) => String(bytes.readBigInt64BE(offset)),
    write: (text, bytes, offset) => void bytes.writeBigInt64BE(wholeNumber(text, 8), offset),
  },
  float: {
    size: 4,
    type: { kind: 'float4' },
    read: (bytes, offset) => floatText(bytes.readFloatBE(offset)),
    write: (text, bytes, offset) => void bytes.writeFloatBE(floatOf(text, 4), offset),
  },
  double: {
    size: 8,
    type: { kind: 'float8' },
    read: (bytes, offset) => floatText(bytes.readDoubleBE(offset)),
    write: (text, bytes, offset) => void bytes.writeDoubleBE(floatOf(text, 8), offset),
  },
  character: {
    size: 2,
    type: { kind: 'text' },
    read(bytes, offset) {
      const character = String.fromCharCode(bytes.readUInt16BE(offset));
      if (!/[\0\p{Cs}]/u.test(character)) return character;
      throw new SluiceError(SqlState.characterNotInRepertoire, 'the payload is NUL or half of a character');
    },
    write(text, bytes, offset) {
      if (text.length !== 1) throw unfit(text, 'one UTF-16 unit', SqlState.stringDataRightTruncation);
      bytes.writeUInt16BE(text.charCodeAt(0), offset);
    },
  },
} satisfies Record<string, JavaType>;

function smallInteger(size: number, type: SqlType): JavaType {
  return {
    size,
    type,
    read: (bytes, offset) => String(bytes.readIntBE(offset, size)),
    write: (text, bytes, offset) => void bytes.writeIntBE(Number(wholeNumber(text, size)), offset, size),
  };
}

function wholeNumber(text: string, size: number): bigint {
  const digits = /^(-?\d+)(?:\.0*)?$/.exec(text)?.[1];
  const number = digits === undefined ? undefined : BigInt(digits);
  if (number !== undefined && BigInt.asIntN(8 * size, number) === number) return number;
  throw unfit(text, `a whole number of ${8 * size} bits`);
}

function floatOf(text: string, size: number): number {
  const number = text.trim() === '' ? NaN : Number(text);
  if (Number.isFinite(size === 4 ? Math.fround(number) : number) || /^(NaN|-?Infinity)$/.test(text))
    return number;
  throw unfit(text, `a floating-point number of ${8 * size} bits`);
}

function floatText(number: number): string {
  return Object.is(number, -0) ? '-0' : String(number);
}

function unfit(text: string, what: string, code: string = SqlState.numericValueOutOfRange): SluiceError {
  return new SluiceError(code, `${JSON.stringify(text.slice(0, 60))} is not ${what}`);
}
