import { SluiceError } from '../../../errors/sluice-error.js';
import type { InsertRequest } from '../../api/table-connector.js';
import { findMetadata } from '../metadata.js';
import type { NatsTable } from '../nats-table.js';
import type { Header, Outgoing } from './outgoing.js';
import { parseHeaders } from './parse-headers.js';
import { rowPayloads } from './row-payloads.js';

const MESSAGE_ID = 'Nats-Msg-Id';
const OWN_ID = 'sluice-';

/** Gives a reader of the messages that the rows make. They are the same each time, and so are their ids. */
export async function outgoingMessages(
  table: NatsTable,
  request: InsertRequest,
): Promise<() => AsyncIterable<Outgoing[]>> {
  const { subjects, columns, options } = table;
  const routing = subjects.routedBy && findMetadata(columns, subjects.routedBy);
  const headersColumn = findMetadata(columns, '_headers');
  const others = [routing, headersColumn].filter((column) => column !== undefined);
  const chunks = await rowPayloads(table, request, others);

  return async function* () {
    let row = 0;
    for await (const { payloads, values } of chunks()) {
      const messages: Outgoing[] = [];
      try {
        payloads.forEach((payload, index) => {
          row++;
          const headersJson = headersColumn && values[index]?.[others.length - 1];
          const given = typeof headersJson === 'string' ? parseHeaders(headersJson) : [];
          subjects.destinations((routing && values[index]?.[0]) ?? null).forEach((subject, copy) => {
            const id = options.stream === undefined ? undefined : `${OWN_ID}${request.commitId}-${row}`;
            messages.push({ subject, payload, row, headers: withId(given, id, copy) });
          });
        });
      } catch (error) {
        throw SluiceError.from(error).within(`row ${row}`);
      }
      yield messages;
    }
  };
}

/**
 * A row may bring its own id. One that Sluice made came along with a message that is being copied, and would make the
 * stream drop the copy. So would the same id on each of a row's subjects.
 */
function withId(given: readonly Header[], made: string | undefined, copy: number): readonly Header[] {
  const own = given.find(([name, value]) => name === MESSAGE_ID && value !== '' && !value.startsWith(OWN_ID));
  const id = own?.[1] ?? made;
  const others = given.filter(([name]) => name !== MESSAGE_ID);
  return id === undefined ? others : [[MESSAGE_ID, copy === 0 ? id : `${id}.${copy}`], ...others];
}
