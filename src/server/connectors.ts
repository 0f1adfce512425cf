import type { SlotConnector } from '../connectors/api/slot-connector.js';
import type { TableConnector } from '../connectors/api/table-connector.js';
import { fileConnector } from '../connectors/file/file-connector.js';
import { ftpConnector } from '../connectors/ftp/ftp-connector.js';
import { gcsConnector } from '../connectors/gcs/gcs-connector.js';
import { ryftConnector } from '../connectors/ryft/ryft-connector.js';
import { s3Connector } from '../connectors/s3/s3-connector.js';
import { sftpConnector } from '../connectors/sftp/sftp-connector.js';
import { slotTable } from '../connectors/slots/slot-table.js';

export type Connector = SlotConnector | TableConnector;

const BUILT_IN: readonly Connector[] = [
  fileConnector,
  ftpConnector,
  sftpConnector,
  s3Connector,
  gcsConnector,
  ryftConnector,
];

/** The built-in connectors and the given ones, all at the level of tables. */
export function allConnectors(added: readonly Connector[]): TableConnector[] {
  return [...BUILT_IN, ...added].map((connector) =>
    connector.kind === 'slots' ? slotTable(connector) : connector,
  );
}
