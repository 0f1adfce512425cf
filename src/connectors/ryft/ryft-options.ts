import { datePattern } from '../../formats/date-pattern.js';
import { optional, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, flag, integer, oneOf, text } from '../api/option-values.js';
import { tlsOptions } from '../api/tls-options.js';
import { httpUrl, replicaGroups } from './cluster/node-urls.js';
import { partitionRules } from './cluster/partition-rules.js';
import { XML_NAME } from './records/parse-xml-record.js';
import { relativePath, relativePaths } from './sources/file-pattern.js';

export const ryftOptions = {
  url: optional(
    replicaGroups,
    'The REST server. Separate nodes that hold different data by ";", and replicas of one another by "|".',
    'address',
  ),
  user: optional(text, 'The user to log in as.', 'address'),
  password: optional(text, "The user's password.", 'secret'),
  auth: withDefault(oneOf('basic', 'jwt'), 'basic', 'How to log in: basic or jwt.', 'address'),
  ca_file: tlsOptions.ca_file,
  allow_self_signed: withDefault(flag, 'false', 'Accept a certificate that cannot be verified.', 'address'),
  timeout: withDefault(duration, '5m', 'How long a server may stay silent.'),

  consul_url: optional(
    httpUrl,
    'Consul\'s HTTP API, whose service "ryft-rest-api" then names the nodes. They speak HTTP, unless "url" is given too and begins with "https".',
    'address',
  ),
  consul_token: optional(text, "Consul's ACL token.", 'secret'),
  consul_datacenter: optional(text, "The datacenter to ask about, if not Consul's own.", 'address'),
  cluster_tag: optional(text, "The user's cluster tag, which leads the partition keys in Consul.", 'address'),
  preferred_node: optional(text, 'The replica to read first, by URL, host or Consul name.'),
  partitioner: optional(text, 'How rows are spread: "value", first_letter, round_robin or a plugin\'s name.'),
  partition_column: optional(
    text,
    'The column that the partitioner goes by. "value" takes text, integers and booleans.',
  ),
  partitions: optional(
    partitionRules,
    'Which node holds which values, as in "north,east=1; a-m=2; *=3". A target is a shard\'s position, a URL, or a Consul node or tag.',
  ),

  files: {
    ...optional(
      relativePaths,
      'The files, catalogs, folders ("folder/") or globs ("*", "?", "[a-z]", "**/") to read, with commas between. By default "catalog", or else "path".',
      'path',
    ),
    separator: ',',
  },
  format: optional(
    oneOf('xml', 'json', 'csv'),
    'How the files hold records: xml, json or csv. By default the extension tells, or else the content.',
  ),
  record_specifier: withDefault(
    oneOf('record', 'xrecord', 'jrecord', 'crecord'),
    'record',
    'How queries name a record. "record" relies on the appliance\'s RDF schema; "xrecord", "jrecord" and "crecord" need none.',
  ),
  record_tag: optional(
    xmlName,
    'The element that is one XML record. By default as in the files, or else "rec".',
  ),
  rdf_names: optional(renamings, 'Fields that the RDF calls otherwise, as in "Description=desc, ID=id".'),
  header: optional(flag, 'Whether CSV files begin with a header. By default their first line tells.'),
  delimiter: withDefault(delimiter, ',', 'What separates CSV columns.'),
  date_format: optional(
    datePattern,
    'The Java pattern of all dates and timestamps in the table. By default ISO 8601.',
  ),
  subitizer: optional(subitizer, 'What separates thousands in numbers.'),
  decimal: withDefault(oneOf('.', ','), '.', 'The decimal mark.'),

  path: optional(
    relativePath,
    'What new files are named after. Without "files" it is the table\'s one file.',
    'path',
  ),
  catalog: optional(relativePath, 'The catalog that written files become parts of.', 'path'),
  partition_by: optional(
    text,
    'A column. Each commit writes one file for each of its values, such as out-region=north-<unique>.xml.',
  ),
  overwrite: withDefault(
    flag,
    'false',
    'Whether each commit replaces the file, the catalog, the files named after "path", or else all that the glob matches.',
  ),
  local: withDefault(flag, 'true', 'When false, one node gets a write and passes it on to its cluster.'),
  lifetime: optional(
    duration,
    'A time such as "1h", after which Ryft deletes the whole file or catalog, and whatever has taken its name. By default never.',
  ),
  retries: withDefault(
    integer(0, 10),
    '3',
    'How often a step of a write is tried again. A retry first looks at what has arrived, so it adds nothing twice.',
  ),
};

export type RyftOptions = OptionsOf<typeof ryftOptions>;

function xmlName(value: string): string {
  if (XML_NAME.test(value)) return value;
  throw new Error('must be the name of an XML element');
}

function renamings(value: string): ReadonlyMap<string, string> {
  const pair = (entry: string): [string, string] => {
    const [field, name, ...rest] = entry.split('=').map((side) => side.trim());
    if (field && name && rest.length === 0) return [field, name];
    throw new Error('must be a list such as "Description=desc, ID=id"');
  };
  return new Map(value.split(',').map(pair));
}

function delimiter(value: string): string {
  if (value === '\\t') return '\t';
  if (/^[\t ,;|^~#]$/.test(value)) return value;
  throw new Error('must be a tab, a space or one of , ; | ^ ~ #');
}

function subitizer(value: string): string {
  if (/^[,.'_ \u00a0\u202f]$/.test(value)) return value;
  throw new Error("must be a space or one of , . ' _");
}
