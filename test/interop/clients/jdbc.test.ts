import { join } from 'node:path';
import { testSameTranscript } from './same-transcript.js';

testSameTranscript(
  [
    'java',
    '-Duser.timezone=America/Chicago',
    '-Dfile.encoding=UTF-8',
    '--class-path',
    '.interop/jdbc/*',
    join(import.meta.dirname, 'JdbcClient.java'),
  ],
  [
    'parameters',
    'results of every type',
    'parameters of every type',
    'time zone',
    'fetch size',
    'batches and COPY',
    'savepoints',
    'isolation and read-only',
    'cancel',
    'tables and columns',
    'keys',
    'result metadata',
  ],
);
