import { expect, test } from 'vitest';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { oidOf, type OidTypeName } from '../../src/types/type-oid.js';
import { seededRandom } from '../support/seeded-random.js';
import { damage, decode, encode } from './fixtures.js';

/** The interop suite checks many more against PostgreSQL itself. */
const SAMPLES: [type: string, text: string, hex: string][] = [
  ['bool', 't', '01'],
  ['int2', '-32768', '8000'],
  ['int4', '2147483647', '7fffffff'],
  ['int8', '-9007199254740993', 'ffdfffffffffffff'],
  ['float4', '0.1', '3dcccccd'],
  ['float8', '-1.5e+300', 'fe41eb2d66005835'],
  ['numeric', '-12345.670', '0003 0001 4000 0003 0001 0929 1a2c'],
  ['numeric', '0.00001', '0001 fffe 0000 0005 03e8'],
  ['numeric', 'NaN', '0000 0000 c000 0000'],
  ['text', 'é', 'c3a9'],
  ['bytea', '\\x00ff', '00ff'],
  ['uuid', '00112233-4455-6677-8899-aabbccddeeff', '00112233445566778899aabbccddeeff'],
  ['jsonb', '{}', '01 7b7d'],
  ['date', '1999-12-31', 'ffffffff'],
  ['date', '0001-12-31 BC', 'fff4dbf8'],
  ['time', '00:00:01.5', '000000000016e360'],
  ['timetz', '00:00:00+01', '0000000000000000 fffff1f0'],
  ['timestamp', '1999-12-31 23:59:59.999999', 'ffffffffffffffff'],
  ['timestamptz', '-infinity', '8000000000000000'],
  ['interval', '1 year -2 days +00:00:00.000003', '0000000000000003 fffffffe 0000000c'],
  ['int2[]', '{}', '00000000 00000000 00000015'],
  ['int2[]', '[0:1]={7,NULL}', '00000001 00000001 00000015 00000002 00000000 00000002 0007 ffffffff'],
  [
    'text[]',
    '{{"a b"},{\u00a0}}',
    '00000002 00000000 00000019 00000002 00000001 00000001 00000001 00000003 612062 00000002 c2a0',
  ],
];

const oidOfType = (type: string) => oidOf(type.replace('[]', '') as OidTypeName, type.endsWith('[]'));
const bytesOf = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

test.each(SAMPLES)('%s %s is %s', (type, text, hex) => {
  expect(encode(oidOfType(type), text)).toEqual(bytesOf(hex));
  expect(decode(oidOfType(type), bytesOf(hex))).toBe(text);
});

test('an element of an array may be large', () => {
  const text = `{${'x'.repeat(2e7)},"${'y '.repeat(1e7)}"}`;
  expect(decode(oidOf('text', true), encode(oidOf('text', true), text)) === text).toBe(true);
});

test.each([
  ['int2', '32768'],
  ['int4', '1.5'],
  ['int8', '9223372036854775808'],
  ['bool', 'true'],
  ['float8', ''],
  ['numeric', '1e5'],
  ['date', '2024-01-01 10:00:00'],
  ['timestamptz', '2024-01-01 10:00:00'],
  ['bytea', 'ab'],
])('a result of type %s is not sent as some other value if its text is "%s"', (type, text) => {
  expect(() => encode(oidOfType(type), text)).toThrow("is not of its column's type");
});

test('damaged bytes are refused as bad input, or read as a value that can be sent back', () => {
  const random = seededRandom(3);
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < 10_000; round++) {
    const [type, , hex] = random.pick(SAMPLES);
    const oid = oidOfType(type);
    let text: string;
    try {
      text = decode(oid, damage(bytesOf(hex), random));
    } catch (error) {
      expect(error instanceof SluiceError && error.code).toMatch(/^(08P01|22...|42804)$/);
      outcomes.refused++;
      continue;
    }
    expect(decode(oid, encode(oid, text))).toBe(text);
    outcomes.read++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(1000);
});
