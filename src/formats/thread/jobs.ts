/** The work that is too long for the main thread. Each job, with its libraries, is loaded when it is first asked for. */
export const JOBS = {
  unzstd: async () => (await import('../compression/unzstd.js')).unzstd,
  readSheet: async () => (await import('../xlsx/read-sheet.js')).readSheet,
  writeWorkbook: async () => (await import('../xlsx/write-workbook.js')).writeWorkbook,
  readRecords: async () => (await import('../xml/read-records.js')).readRecords,
  readBatches: async () => (await import('../arrow/read-batches.js')).readBatches,
  writeBatches: async () => (await import('../arrow/write-batches.js')).writeBatches,
};

export type JobName = keyof typeof JOBS;
export type Job<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface JobRequest {
  readonly name: JobName;
  readonly input: unknown;
}

export interface JobReply {
  readonly result?: unknown;
  /** An error loses its class on its way between threads. */
  readonly failure?: { code: string; message: string; hint?: string; isPlaced: boolean };
}
