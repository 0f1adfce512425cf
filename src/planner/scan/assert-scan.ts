import type { Part } from '../../connectors/api/part.js';
import type { Scan } from '../../connectors/api/table-connector.js';

const READERS: Partial<Record<string, string>> = { bytes: 'open', copy: 'open', rows: 'read' };

/** Says what a plugin in plain JavaScript has got wrong, where reading its parts would fail obscurely. */
export function assertScan(scan: Scan): Scan {
  const parts = (scan as Partial<Scan> | undefined)?.parts;
  if (!Array.isArray(parts)) throw new Error('its connector\'s scan must give an object with "parts"');
  for (const part of parts as (Partial<Part> & Record<string, unknown>)[]) {
    const reader = READERS[part.kind ?? ''];
    if (!reader) throw new Error(`the "kind" of its connector's part must be 'bytes', 'copy' or 'rows'`);
    if (typeof part[reader] !== 'function')
      throw new Error(`its connector's part needs the method "${reader}"`);
    if (part.kind === 'bytes' && typeof part.format?.format !== 'string')
      throw new Error(`the "format" of its connector's part must be an object such as { format: 'json' }`);
  }
  return scan;
}
