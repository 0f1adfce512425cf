import type { ByteText } from '../byte-text.js';

export interface Match {
  readonly start: number;
  readonly end: number;
  /** Where the search for the following match begins: inside this one, for primitives whose matches overlap. */
  readonly resume: number;
  /** Only the text primitives report one. */
  readonly distance?: number;
}

/** One search primitive with its arguments. */
export interface Matcher {
  /** Prepares text for `find` and `equals`, leaving every byte at its position. */
  readonly fold?: (text: ByteText) => ByteText;
  /** The first match that starts at `from` or later. */
  find(text: ByteText, from: number): Match | undefined;
  /** Whether the whole text is one match. */
  equals(text: ByteText): boolean;
}
