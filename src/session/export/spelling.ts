import { ADMINISTRATOR, PUBLIC } from '../../catalog/built-in.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { ConnectorRegistry } from '../../catalog/connector-registry.js';
import { isRelation, type CatalogObject } from '../../catalog/objects.js';
import { secretNames } from '../../catalog/sources/option-rights.js';
import { ENVIRONMENT_PREFIX } from '../../catalog/sources/source-of.js';
import type { RawOptions } from '../../connectors/api/parse-options.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';

/** How an export writes names and options. */
export class Spelling {
  private readonly variables = new Set<string>();

  constructor(
    readonly catalog: Catalog,
    private readonly connectors: ConnectorRegistry,
  ) {}

  /** Whoever runs the export stands for the first administrator. */
  role(oid: number | string): string {
    if (Number(oid) === PUBLIC) return 'PUBLIC';
    return Number(oid) === ADMINISTRATOR
      ? 'CURRENT_USER'
      : quoteName(this.catalog.get('role', Number(oid)).name);
  }

  name(object: CatalogObject): string {
    const schema = isRelation(object) ? [this.catalog.get('schema', object.schema).name] : [];
    return [...schema, object.name].map(quoteName).join('.');
  }

  /** A secret gives way to a variable of the environment, which is named after the `words` and the option. */
  options(connector: string, options: RawOptions, words: readonly string[]): string {
    const secrets = secretNames(this.connectors.find(connector), options);
    const written = Object.entries(options).map(([name, value]) => {
      const shown = secrets.includes(name) ? ENVIRONMENT_PREFIX + this.newVariable([...words, name]) : value;
      return `${quoteName(name)} ${quoteText(shown)}`;
    });
    return written.length > 0 ? ` OPTIONS (${written.join(', ')})` : '';
  }

  private newVariable(words: readonly string[]): string {
    const stem = ['SECRET', ...words].join('_').toUpperCase().replace(/\W+/g, '_');
    let name = stem;
    for (let count = 2; this.variables.has(name); count++) name = `${stem}_${count}`;
    this.variables.add(name);
    return name;
  }
}
