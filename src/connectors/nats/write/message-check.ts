import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Link } from '../client/link.js';
import type { Stream } from '../jetstream/stream.js';
import { shortened } from '../payloads/payload-text.js';
import { hasWildcard, matcherOf, patternFault } from '../subjects/patterns.js';
import { headersSize, outgoingSize, type Outgoing } from './outgoing.js';

/** A row's key must not be able to command the server, or to answer somebody's request in its name. */
const RESERVED = /^\$(JS|JSC|SYS|NRG)\./;
const MOST_STORED_HEADER_BYTES = 65_535;

/** Gives a function that throws for a message which the server would refuse, or would take for something else. */
export function messageCheck(link: Link, stream: Stream | undefined): (message: Outgoing) => void {
  const { subjects = [], max_msg_size: streamLimit = -1, no_ack } = stream?.info.config ?? {};
  if (no_ack)
    throw new SluiceError(
      SqlState.objectNotInPrerequisiteState,
      `the stream "${stream?.name}" sends no acknowledgements`,
      {
        hint: 'Publish through a table without the option "stream".',
      },
    );
  const isStored = stream ? matcherOf(subjects) : () => true;
  const isStreamTighter = streamLimit > 0 && streamLimit < link.maxPayload;
  const [limit, limiter] = isStreamTighter
    ? [streamLimit, "stream's max_msg_size"]
    : [link.maxPayload, "server's max_payload"];

  const subjectFault = (subject: string): string | undefined => {
    if (RESERVED.test(subject)) return "is one of the server's own";
    const fault = patternFault(subject) ?? (hasWildcard(subject) ? 'has a wildcard' : undefined);
    return (
      fault ?? (isStored(subject) ? undefined : `is not among the stream's subjects (${subjects.join(', ')})`)
    );
  };
  let checked: string | undefined;
  return (message) => {
    const { subject, row, headers } = message;
    const fault = subject === checked ? undefined : subjectFault(subject);
    if (fault)
      throw new SluiceError(
        SqlState.invalidParameterValue,
        `row ${row}: cannot publish to ${JSON.stringify(shortened(subject))}: it ${fault}`,
      );
    checked = subject;
    const size = outgoingSize(message);
    if (size > limit)
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `row ${row}: the message has ${size} bytes, and the ${limiter} is ${limit}`,
      );
    if (stream && size > MOST_STORED_HEADER_BYTES && headersSize(headers) > MOST_STORED_HEADER_BYTES)
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `row ${row}: the headers have more than ${MOST_STORED_HEADER_BYTES} bytes`,
      );
  };
}
