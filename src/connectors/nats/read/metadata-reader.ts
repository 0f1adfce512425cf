import type { Column } from '../../api/column.js';
import type { Message } from '../client/message.js';
import { metadataName } from '../metadata.js';
import type { TableSubjects } from '../subjects/table-subjects.js';

/** Undefined for a column that the payload holds. */
export function metadataReader(
  column: Column,
  subjects: TableSubjects,
): ((message: Message) => string | null) | undefined {
  switch (metadataName(column)) {
    case '_subject':
      return ({ subject }) => subject;
    case '_key':
      return ({ subject }) => subjects.keyOf(subject);
    case '_seq':
      return ({ sequence }) => String(sequence);
    case '_time':
      return timeReader();
    case '_headers':
      return headersJson;
    case undefined:
      return undefined;
  }
}

/** Neighbours mostly share their second, and spelling a date is slow. */
function timeReader(): (message: Message) => string {
  let [second, spelled] = [NaN, ''];
  return ({ time }) => {
    const fraction = time % 1e6;
    if (time - fraction !== second) {
      second = time - fraction;
      spelled = new Date(second / 1000).toISOString().slice(0, -4);
    }
    return `${spelled}${String(fraction).padStart(6, '0')}Z`;
  };
}

/** A header that is repeated has an array of its values. */
function headersJson({ envelope }: Message): string | null {
  const entries = [...(envelope.headers ?? [])].map(([name, values]) => [
    name,
    values.length > 1 ? values : values[0],
  ]);
  return entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : null;
}
