import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { READER_FEATURES } from '../log/reader-features.js';
import type { Snapshot } from '../log/snapshot.js';

/** What a write does to the rows that are there. */
type Effect = 'appends' | 'removes files' | 'rewrites files';

const annotated = (prefix: string) => (snapshot: Snapshot) =>
  [...snapshot.schema.annotations].some((key) => key.startsWith(prefix));

/** Duties that Sluice does not fulfil. A table whose protocol allows one can be written for as long as it does not use it. */
const DUTIES: readonly (readonly [
  feature: string,
  words: string,
  isUsed: (snapshot: Snapshot) => boolean,
])[] = [
  ['invariants', 'column invariants', annotated('delta.invariants')],
  [
    'checkConstraints',
    'CHECK constraints',
    ({ metadata }) =>
      Object.keys(metadata.configuration ?? {}).some((key) =>
        key.toLowerCase().startsWith('delta.constraints.'),
      ),
  ],
  ['generatedColumns', 'generated columns', annotated('delta.generationExpression')],
  ['identityColumns', 'identity columns', annotated('delta.identity.')],
  ['allowColumnDefaults', 'column defaults', annotated('CURRENT_DEFAULT')],
  ['inCommitTimestamp', 'in-commit timestamps', (snapshot) => snapshot.isOn('enableInCommitTimestamps')],
];

const KNOWN = [
  ...READER_FEATURES,
  ...DUTIES.map(([feature]) => feature),
  'appendOnly',
  'changeDataFeed',
  'domainMetadata',
];

/** An unknown feature may give files a meaning that Sluice does not see, so even a vacuum must stop at one. */
export function assertKnownToWriter({ protocol: { minWriterVersion, writerFeatures } }: Snapshot): void {
  if (!(minWriterVersion <= 7)) throw unsupported(`Delta's writer version ${minWriterVersion}`);
  const unknown = writerFeatures?.find((feature) => !KNOWN.includes(feature));
  if (unknown !== undefined) throw unsupported(`writing a Delta table with the feature "${unknown}"`);
}

export function assertAllows(snapshot: Snapshot, effect: Effect): void {
  assertKnownToWriter(snapshot);
  const [, duty] = DUTIES.find(([, , isUsed]) => isUsed(snapshot)) ?? [];
  if (duty) throw unsupported(`writing a Delta table with ${duty}`);
  if (effect !== 'appends' && snapshot.isOn('appendOnly'))
    throw new SluiceError(SqlState.objectNotInPrerequisiteState, 'the Delta table is append-only');
  // The feed's readers take whole files that come or go from the log itself. Anything finer needs files of changes.
  if (effect === 'rewrites files' && snapshot.isOn('enableChangeDataFeed'))
    throw unsupported('UPDATE, DELETE or an upsert on a Delta table with a change data feed');
}
