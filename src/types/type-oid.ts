/** PostgreSQL's fixed object ids: of each type, then of its array type. */
const OIDS = {
  bool: [16, 1000],
  bytea: [17, 1001],
  char: [18, 1002],
  name: [19, 1003],
  int8: [20, 1016],
  int2: [21, 1005],
  int2vector: [22, 1006],
  int4: [23, 1007],
  text: [25, 1009],
  oid: [26, 1028],
  xid: [28, 1011],
  oidvector: [30, 1013],
  json: [114, 199],
  float4: [700, 1021],
  float8: [701, 1022],
  bpchar: [1042, 1014],
  varchar: [1043, 1015],
  date: [1082, 1182],
  time: [1083, 1183],
  timestamp: [1114, 1115],
  timestamptz: [1184, 1185],
  interval: [1186, 1187],
  timetz: [1266, 1270],
  numeric: [1700, 1231],
  record: [2249, 2287],
  uuid: [2950, 2951],
  jsonb: [3802, 3807],
} as const;

export type OidTypeName = keyof typeof OIDS;

interface OidType {
  readonly name: OidTypeName;
  readonly isArray: boolean;
}

const BY_OID = new Map<number, OidType>(
  (Object.keys(OIDS) as OidTypeName[]).flatMap((name): [number, OidType][] => [
    [OIDS[name][0], { name, isArray: false }],
    [OIDS[name][1], { name, isArray: true }],
  ]),
);

export function oidOf(name: OidTypeName, isArray = false): number {
  return OIDS[name][isArray ? 1 : 0];
}

export function typeOfOid(oid: number): OidType | undefined {
  return BY_OID.get(oid);
}
