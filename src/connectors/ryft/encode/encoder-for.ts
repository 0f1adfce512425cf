import type { Table } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import { FieldSurvey } from '../pushdown/field-survey.js';
import type { RecordFormat } from '../records/field-value.js';
import { dataColumns } from '../records/metadata.js';
import { xmlLayout } from '../records/xml-layout.js';
import type { RyftOptions } from '../ryft-options.js';
import type { Sample } from '../sources/sample-file.js';
import { csvEncoder } from './csv-encoder.js';
import { fieldTree } from './field-tree.js';
import { jsonEncoder } from './json-encoder.js';
import type { RecordEncoder } from './record-encoder.js';
import { xmlEncoder } from './xml-encoder.js';

const DEFAULT_RECORD_TAG = 'rec';

/** Writes records like those in `samples`, which are of the table's files. */
export function encoderFor(
  table: Table<RyftOptions>,
  format: RecordFormat,
  samples: readonly Sample[],
): RecordEncoder {
  const { options } = table;
  const columns = dataColumns(table.columns);
  if (columns.length === 0) throw invalidOption('files', 'cannot be written, as all columns are metadata');
  if (format === 'csv') return csvEncoder(columns, options, samples[0]);
  const tree = fieldTree(columns, format, new FieldSurvey(table, format, samples));
  if (format === 'json') return jsonEncoder(tree, options);
  const [seenTag] = samples.flatMap((sample) => xmlLayout(sample, options.record_tag).recordTag ?? []);
  return xmlEncoder(tree, options.record_tag ?? seenTag ?? DEFAULT_RECORD_TAG, options);
}
