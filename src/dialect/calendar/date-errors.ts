import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

type Fault = 'syntax' | 'field' | 'offset' | 'interval';

/** Raised where the whole text and its type are not at hand. `blaming` turns it into the client's error. */
export class DateFault extends Error {
  constructor(readonly fault: Fault) {
    super(fault);
  }
}

export function demand(condition: unknown, fault: Fault = 'syntax'): asserts condition {
  if (!condition) throw new DateFault(fault);
}

export function blaming<Result>(text: string, typeName: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DateFault)) throw error;
    const errors: Record<Fault, [code: string, message: string]> = {
      syntax: [SqlState.invalidDatetimeFormat, `invalid input syntax for type ${typeName}`],
      field: [SqlState.datetimeFieldOverflow, 'date/time field value out of range'],
      offset: [SqlState.invalidTimeZoneDisplacementValue, 'time zone displacement out of range'],
      interval: [SqlState.intervalFieldOverflow, 'interval field value out of range'],
    };
    const [code, message] = errors[error.fault];
    throw new SluiceError(code, `${message}: "${text}"`);
  }
}

export function outOfRange(type: 'date' | 'timestamp' | 'interval'): SluiceError {
  return new SluiceError(SqlState.datetimeFieldOverflow, `${type} out of range`);
}
