/** A message that is to be published. */
export interface Outgoing {
  readonly subject: string;
  readonly payload: Uint8Array;
  readonly headers: readonly Header[];
  /** Which of the commit's rows it comes from, counted from 1. */
  readonly row: number;
}

export type Header = readonly [name: string, value: string];

/** As the server counts it against its limit: the payload and the headers. */
export function outgoingSize({ payload, headers }: Outgoing): number {
  return payload.length + headersSize(headers);
}

export function headersSize(headers: readonly Header[]): number {
  let size = headers.length > 0 ? 'NATS/1.0\r\n\r\n'.length : 0;
  for (const [name, value] of headers) size += name.length + ': \r\n'.length + Buffer.byteLength(value);
  return size;
}
