export const SIGNATURE = Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1');

/** The signature, 32 flags, and the length of the extension that follows. */
export const HEADER_SIZE = SIGNATURE.length + 8;

/** A row with this many fields ends the data. */
export const TRAILER = -1;
