import type { RawOptions } from '../../connectors/api/parse-options.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ConnectorRegistry } from '../connector-registry.js';
import { nounOf, type CatalogObject } from '../objects.js';
import { secretNames } from '../sources/option-rights.js';
import type { Keyring } from './keyring.js';

type StoredOptions = Readonly<Record<string, string | { readonly sealed: string }>>;

/** The catalog's objects as JSON, in which each option that holds a secret is `{"sealed": ...}`. */
export class StoredForm {
  constructor(
    private readonly keyring: Keyring,
    private readonly connectors: ConnectorRegistry,
    /** A secret that no key opens is left out, and not an error. */
    private readonly forgetsSecrets = false,
  ) {}

  write(object: CatalogObject): string {
    const sealed = (options: RawOptions, connector: string): StoredOptions => {
      const secrets = secretNames(this.connectors.find(connector), options);
      const entries = secrets.map(
        (name) => [name, { sealed: this.keyring.seal(options[name] ?? '') }] as const,
      );
      return { ...options, ...Object.fromEntries(entries) };
    };
    return JSON.stringify(withOptions(object, sealed));
  }

  /** An object `isOutdated` if it should be written again, under the present key. */
  read(json: string): { object: CatalogObject; isOutdated: boolean } {
    const stored = JSON.parse(json) as CatalogObject;
    let isOutdated = false;
    const opened = (options: StoredOptions): RawOptions =>
      Object.fromEntries(
        Object.entries(options).flatMap(([name, value]) => {
          if (typeof value === 'string') return [[name, value]];
          const secret = this.keyring.open(value.sealed);
          if (!secret && !this.forgetsSecrets) throw wrongKey(name, stored);
          isOutdated ||= !secret?.isUnderFirstKey;
          return secret ? [[name, secret.text]] : [];
        }),
      );
    return { object: withOptions(stored, opened) as CatalogObject, isOutdated };
  }
}

function withOptions(
  object: CatalogObject,
  change: (options: RawOptions, connector: string) => StoredOptions,
): object {
  if (object.kind !== 'server' && object.kind !== 'foreign') return object;
  const options = change(object.options, object.connector);
  if (object.kind === 'foreign') return { ...object, options };
  const mappings = Object.entries(object.mappings).map(
    ([role, own]) => [role, change(own, object.connector)] as const,
  );
  return { ...object, options, mappings: Object.fromEntries(mappings) };
}

function wrongKey(option: string, object: CatalogObject): SluiceError {
  return new SluiceError(
    SqlState.objectNotInPrerequisiteState,
    `option "${option}" of ${nounOf(object)} "${object.name}" is encrypted under another key`,
    {
      hint: 'Give that key with --key-file. If it is lost, start once with --forget-secrets, and set them again.',
    },
  );
}
