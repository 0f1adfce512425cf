/** What the option `subject` means for a table. */
export interface TableSubjects {
  /** What the table reads. Absent if it can only publish. */
  readonly patterns: readonly string[] | undefined;
  /** The column whose value has a say in where a row goes. */
  readonly routedBy: '_key' | '_subject' | undefined;
  /** Where a row goes that has this value there. The subjects may be invalid. */
  destinations(value: string | null): readonly string[];
  /** The value of `_key` for a message that was read. */
  keyOf(subject: string): string;
}
