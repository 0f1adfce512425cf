import type { Names } from '../catalog/names.js';
import type { SessionFacts } from '../dialect/environment.js';
import type { SluiceError } from '../errors/sluice-error.js';
import type { Activity } from '../session/activity/activity.js';
import type { StatementDescription } from '../session/contract.js';

/** The session that a statement of the mirror is run for. */
export interface Visitor {
  /** Its catalog, with its temporary objects and the changes that it has not committed, and who it is. */
  readonly names: Names;
  readonly facts: SessionFacts;
  readonly signal: AbortSignal;
  /** `reset` is what RESET would give. */
  settings(): readonly { readonly name: string; readonly value: string; readonly reset: string }[];
  /** As SET does. Without a value, as RESET. */
  changeSetting(name: string, value: string | undefined, isLocal: boolean): void;
  cursors(): readonly OpenCursor[];
  statements(): readonly NamedStatement[];
  /** Its own among them. */
  connections(): readonly Connection[];
  warn(warning: SluiceError): void;
}

export interface OpenCursor {
  readonly name: string;
  readonly text: string;
  readonly hold?: boolean;
  readonly binary?: boolean;
  readonly scroll?: boolean;
}

export interface NamedStatement extends StatementDescription {
  readonly name: string;
  readonly text: string;
}

export interface Connection {
  activity(): Activity;
  cancel(): void;
  terminate(): void;
}
