/*
 * The building blocks of values in the native protocol.
 */

/** Two's complement, with the high byte first. Without `size`, in as few bytes as it takes. */
export function integerBytes(value: bigint, size?: number): Buffer {
  const length = size ?? Math.floor((value < 0n ? ~value : value).toString(2).length / 8) + 1;
  if (BigInt.asIntN(8 * length, value) !== value) throw new RangeError('it is out of range');
  const bytes = Buffer.allocUnsafe(length);
  if (length <= 6) bytes.writeIntBE(Number(value), 0, length);
  else if (length === 8) bytes.writeBigInt64BE(value);
  else
    bytes.write(
      BigInt.asUintN(8 * length, value)
        .toString(16)
        .padStart(2 * length, '0'),
      'hex',
    );
  return bytes;
}

export function integerOf(bytes: Buffer): bigint {
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));
}

/** The first byte begins with a one for each byte that follows it. */
export function unsignedVint(value: bigint): Buffer {
  const following = Math.min(Math.ceil(value.toString(2).length / 7) - 1, 8);
  const bytes = Buffer.from(value.toString(16).padStart(2 * following + 2, '0'), 'hex');
  bytes.writeUInt8(bytes.readUInt8() | ((0xff00 >> following) & 0xff));
  return bytes;
}

export function signedVint(value: bigint): Buffer {
  return unsignedVint(value < 0n ? ~(value << 1n) : value << 1n);
}

/** Each after its length, as in a tuple. */
export function sequenceBytes(values: readonly (Buffer | null)[]): Buffer {
  return Buffer.concat(
    values.flatMap((value) => [integerBytes(BigInt(value?.length ?? -1), 4), value ?? Buffer.alloc(0)]),
  );
}

/** A list or a set, or with half as large a `count`, a map. */
export function collectionBytes(values: readonly Buffer[], count = values.length): Buffer {
  return Buffer.concat([integerBytes(BigInt(count), 4), sequenceBytes(values)]);
}
