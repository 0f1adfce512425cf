import { join } from 'node:path';
import { testSameTranscript } from './same-transcript.js';

testSameTranscript(
  ['go', '-C', join(import.meta.dirname, 'pgx'), 'run', '.'],
  [
    'parameters in each query mode',
    'every type, through binary COPY and back',
    'bulk load',
    'batches',
    'nested transactions',
    'a cached statement whose table changes',
  ],
);
