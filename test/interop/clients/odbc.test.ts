import { join } from 'node:path';
import { testSameTranscript } from './same-transcript.js';

testSameTranscript(
  ['.interop/venv/bin/python', join(import.meta.dirname, 'odbc_client.py')],
  [
    'parameters bound by the server',
    'parameters written out by the driver',
    'every type',
    'escapes',
    'declare and fetch',
    'a savepoint around each statement',
    'temporary tables, as Tableau probes for them',
    'cancel',
    'tables and columns',
    'keys',
  ],
);
