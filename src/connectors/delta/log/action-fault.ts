type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isFlag: Test = (value) => typeof value === 'boolean';
const isWhole: Test = Number.isInteger;
const isCount: Test = (value) => isWhole(value) && (value as number) >= 0;
const isTime: Test = (value) => isWhole(value) && Math.abs(value as number) <= 8.64e15;

const FILE = {
  path: isText,
  dataChange: maybe(isFlag),
  partitionValues: maybe(mapOf(maybe(isText))),
  deletionVector: maybe(
    shaped({
      storageType: isText,
      pathOrInlineDv: isText,
      offset: maybe(isCount),
      sizeInBytes: isCount,
      cardinality: isCount,
    }),
  ),
};

/** What Sluice reads of each action. All else is a writer's own affair. */
const SHAPES: Readonly<Record<string, Test>> = {
  protocol: shaped({
    minReaderVersion: isCount,
    minWriterVersion: isCount,
    readerFeatures: maybe(listOf(isText)),
    writerFeatures: maybe(listOf(isText)),
  }),
  metaData: shaped({
    format: shaped({ provider: isText }),
    schemaString: maybe(isText),
    partitionColumns: listOf(isText),
    configuration: maybe(mapOf(maybe(isText))),
  }),
  add: shaped({ ...FILE, size: isCount, modificationTime: maybe(isTime), stats: maybe(isText) }),
  remove: shaped({ ...FILE, deletionTimestamp: maybe(isWhole) }),
  txn: shaped({ appId: isText, version: isWhole }),
  domainMetadata: shaped({ domain: isText }),
  commitInfo: shaped({ inCommitTimestamp: maybe(isTime) }),
  sidecar: shaped({ path: isText }),
};

/** Why the value is not to be taken for an action, to follow the place where it was found. */
export function actionFault(value: unknown): string | undefined {
  if (!isObject(value)) return 'is not an action';
  for (const kind in value) {
    if (value[kind] !== null && Object.hasOwn(SHAPES, kind) && !SHAPES[kind]?.(value[kind]))
      return `is not an action: its "${kind}" is malformed`;
  }
  return undefined;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function maybe(test: Test): Test {
  return (value) => value === undefined || value === null || test(value);
}

function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

function mapOf(test: Test): Test {
  return (value) => isObject(value) && Object.values(value).every(test);
}

function shaped(members: Readonly<Record<string, Test>>): Test {
  const tests = Object.entries(members);
  return (value) => isObject(value) && tests.every(([name, test]) => test(value[name]));
}
