import type { SlotConnector } from '../connectors/api/slot-connector.js';
import type { TableConnector } from '../connectors/api/table-connector.js';
import { withDelta } from '../connectors/delta/with-delta.js';
import { cassandraConnector } from '../connectors/cassandra/cassandra-connector.js';
import { doubleclickConnector } from '../connectors/doubleclick/doubleclick-connector.js';
import { dynamodbConnector } from '../connectors/dynamodb/dynamodb-connector.js';
import { fileConnector } from '../connectors/file/file-connector.js';
import { ftpConnector } from '../connectors/ftp/ftp-connector.js';
import { ftpsConnector } from '../connectors/ftps/ftps-connector.js';
import { gcsConnector } from '../connectors/gcs/gcs-connector.js';
import { hdfsConnector } from '../connectors/hdfs/hdfs-connector.js';
import { httpConnector } from '../connectors/http/http-connector.js';
import { mysqlConnector } from '../connectors/mysql/mysql-connector.js';
import { natsConnector } from '../connectors/nats/nats-connector.js';
import { postgresConnector } from '../connectors/postgres/postgres-connector.js';
import { rssConnector } from '../connectors/rss/rss-connector.js';
import { ryftConnector } from '../connectors/ryft/ryft-connector.js';
import { s3Connector } from '../connectors/s3/s3-connector.js';
import { sftpConnector } from '../connectors/sftp/sftp-connector.js';

export type Connector = SlotConnector | TableConnector;

const BUILT_IN: readonly Connector[] = [
  fileConnector,
  ftpConnector,
  ftpsConnector,
  sftpConnector,
  s3Connector,
  gcsConnector,
  doubleclickConnector,
  hdfsConnector,
  httpConnector,
  rssConnector,
  ryftConnector,
  dynamodbConnector,
  cassandraConnector,
  natsConnector,
  postgresConnector,
  mysqlConnector,
];

/** The built-in connectors and the given ones, all at the level of tables. */
export function allConnectors(added: readonly Connector[]): TableConnector[] {
  return [...BUILT_IN, ...added].map((connector) =>
    connector.kind === 'slots' ? withDelta(connector) : connector,
  );
}
