/** In the spool, this comes before a value that is JSON and not a text. XML cannot hold it. */
export const NESTED_MARK = '\x01';

export interface XmlField {
  /** The path from the record: `id`, `@id` or `price/@currency`. */
  readonly name: string;
  readonly index: number;
  /** Some record has it several times. */
  repeats: boolean;
  /** In some record it has elements of its own. */
  nests: boolean;
  /** The starts of its first texts. */
  readonly sample: string[];
}
