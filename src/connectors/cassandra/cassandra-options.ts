import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, flag, integer, oneOf, text } from '../api/option-values.js';
import { saveMode } from '../api/save-mode.js';
import { tlsOptions } from '../api/tls-options.js';

interface ClusteringColumn {
  readonly name: string;
  readonly descending: boolean;
}

export const cassandraOptions = {
  hosts: required(
    hosts,
    'Some nodes of the cluster, with commas between, each perhaps with its port.',
    'address',
  ),
  port: withDefault(integer(1, 65_535), '9042', "The nodes' port.", 'address'),
  datacenter: optional(
    text,
    'The datacenter whose nodes to use. By default, that of the first host to answer.',
    'address',
  ),
  user: optional(text, 'The role to log in as.', 'address'),
  password: withDefault(text, '', "The role's password.", 'secret'),
  tls: optional(flag, 'Whether to use TLS. By default, if ca_file or cert_file is given.', 'address'),
  ...tlsOptions,
  timeout: withDefault(duration, '30s', 'How long a node may stay silent.'),

  keyspace: optional(schemaName, "The table's keyspace, spelled exactly. Every table needs it."),
  table: optional(schemaName, 'The table or materialized view, spelled exactly. Every table needs it.'),
  consistency: withDefault(
    oneOf('one', 'two', 'three', 'quorum', 'all', 'local_one', 'local_quorum'),
    'local_quorum',
    'How many replicas must answer a read or a write.',
  ),
  splits: withDefault(
    integer(1, 1000),
    '8',
    'In how many token ranges a whole table is read, eight at a time. It takes the usual Murmur3 partitioner.',
  ),
  page_size: withDefault(integer(1, 100_000), '5000', 'How many rows one reply holds at most.'),
  partition_key: optional(
    names,
    "The partition key's columns, with commas between, if the table has to be created.",
  ),
  clustering_key: optional(
    clusteringColumns,
    'The clustering columns, each perhaps with DESC, if the table has to be created.',
  ),
  replication_factor: optional(
    integer(1, 100),
    'The replicas in each datacenter, if the keyspace has to be created. By default, a missing keyspace is an error.',
  ),
  save_mode: saveMode(),
};

export type CassandraOptions = OptionsOf<typeof cassandraOptions>;

function hosts(value: string): string[] {
  const list = value.split(',').map((host) => host.trim());
  if (list.every((host) => /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(host))) return list;
  throw new Error('must list hosts such as db1, 10.0.0.2:9042 or [::1]:9042, with commas between');
}

function schemaName(value: string): string {
  if (/^\w+$/.test(value)) return value;
  throw new Error('must have only letters, digits and underscores');
}

function names(value: string): string[] {
  const list = value.split(',').map((name) => name.trim());
  if (list.includes('')) throw new Error('must list columns, with commas between');
  return list;
}

function clusteringColumns(value: string): ClusteringColumn[] {
  return names(value).map((entry) => ({
    name: entry.replace(/\s+(asc|desc)$/i, ''),
    descending: /\sdesc$/i.test(entry),
  }));
}
