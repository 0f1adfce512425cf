import { unsupported } from '../../errors/sluice-error.js';
import { oidOf, type OidTypeName } from '../../types/type-oid.js';
import { arrayCodec, vectorCodec } from './arrays.js';
import type { Codec } from './codec.js';
import { date, time, timestamp, timestamptz, timetz } from './datetimes.js';
import { float4, float8 } from './floats.js';
import { bool, int2, int4, int8, uint4 } from './integers.js';
import { interval } from './interval.js';
import { networkAddress } from './network-address.js';
import { numeric } from './numeric.js';
import { record } from './record.js';
import { bits, bytea, char, jsonb, uuid, verbatim } from './strings.js';
import { logSequenceNumber, objectReference, tid, xid8 } from './system-types.js';

const OWN_TYPES: Readonly<Record<OidTypeName, Codec>> = {
  bool,
  bpchar: verbatim,
  bytea,
  char,
  date,
  float4,
  float8,
  int2,
  int2vector: vectorCodec({ oid: oidOf('int2'), codec: int2 }),
  int4,
  int8,
  interval,
  json: verbatim,
  jsonb,
  name: { ...verbatim, size: 64 },
  numeric,
  oid: uint4,
  oidvector: vectorCodec({ oid: oidOf('oid'), codec: uint4 }),
  record,
  text: verbatim,
  time,
  timestamp,
  timestamptz,
  timetz,
  uuid,
  varchar: verbatim,
  xid: uint4,
};

type Registration = readonly [codec: Codec, oid: number, arrayOid?: number];

/** The types that only a query of `pg_catalog` can return. */
const CATALOG_TYPES: Readonly<Record<string, Registration>> = {
  bit: [bits, 1560, 1561],
  cid: [uint4, 29, 1012],
  cidr: [networkAddress('cidr'), 650, 651],
  cstring: [{ ...verbatim, size: -2 }, 2275, 1263],
  inet: [networkAddress('inet'), 869, 1041],
  jsonpath: [jsonb, 4072, 4073],
  pg_lsn: [logSequenceNumber, 3220, 3221],
  pg_node_tree: [verbatim, 194],
  refcursor: [verbatim, 1790, 2201],
  regclass: [objectReference, 2205, 2210],
  regcollation: [objectReference, 4191, 4192],
  regconfig: [objectReference, 3734, 3735],
  regdictionary: [objectReference, 3769, 3770],
  regnamespace: [objectReference, 4089, 4090],
  regoper: [objectReference, 2203, 2208],
  regoperator: [objectReference, 2204, 2209],
  regproc: [objectReference, 24, 1008],
  regprocedure: [objectReference, 2202, 2207],
  regrole: [objectReference, 4096, 4097],
  regtype: [objectReference, 2206, 2211],
  tid: [tid, 27, 1010],
  unknown: [{ ...verbatim, size: -2 }, 705],
  varbit: [bits, 1562, 1563],
  void: [{ ...verbatim, size: 4 }, 2278],
  xid8: [xid8, 5069, 271],
  xml: [verbatim, 142, 143],
};

const CODECS = new Map<number, Codec>();
for (const name of Object.keys(OWN_TYPES) as OidTypeName[]) {
  register(OWN_TYPES[name], oidOf(name), oidOf(name, true));
}
for (const registration of Object.values(CATALOG_TYPES)) register(...registration);

/** For a type without a binary form the codec fails, but only when it meets a value: NULL is the same in all types. */
export function codecOf(oid: number): Codec {
  return CODECS.get(oid) ?? refusal(oid);
}

function refusal(oid: number): Codec {
  const refuse = (): never => {
    throw unsupported(
      `binary format for the type with OID ${oid}`,
      'Use text format, or cast the value to text.',
    );
  };
  return { encode: refuse, decode: refuse };
}

function register(codec: Codec, oid: number, arrayOid?: number): void {
  CODECS.set(oid, codec);
  if (arrayOid !== undefined) CODECS.set(arrayOid, arrayCodec({ oid, codec }));
}
