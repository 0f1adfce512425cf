import { SluiceError } from '../errors/sluice-error.js';
import type { TextRow } from '../types/row-batch.js';
import { decodeText } from './bytes/decode-text.js';
import { formatAt, type Bind } from './messages/frontend.js';
import { protocolViolation } from './protocol-violation.js';
import { decodeValue } from './values/codec.js';
import { codecOf } from './values/codecs.js';

/** The parameters of a Bind in text form, given the types of its statement's parameters. */
export function boundParameters(bind: Bind, typeOids: readonly number[]): TextRow {
  const { parameters, parameterFormats: formats, statement } = bind;
  if (formats.length > 1 && formats.length !== parameters.length) {
    throw protocolViolation(
      `bind message has ${formats.length} parameter formats but ${parameters.length} parameters`,
    );
  }
  if (parameters.length !== typeOids.length) {
    throw protocolViolation(
      `bind message supplies ${parameters.length} parameters, but prepared statement "${statement}" requires ${typeOids.length}`,
    );
  }
  return typeOids.map((oid, index) => {
    const value = parameters[index];
    if (!value) return null;
    try {
      return formatAt(formats, index) === 'binary' ? decodeValue(codecOf(oid), value) : decodeText(value);
    } catch (thrown) {
      throw SluiceError.from(thrown).within(`parameter $${index + 1}`);
    }
  });
}
