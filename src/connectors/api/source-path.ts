/** Of a path, or of a pattern for names. A longer one would only make its matching slow. */
export const MOST_PATH_LENGTH = 4096;

/** A server's path up to its first step that may have a wildcard. The paths of its tables lie beneath that. */
export function rootOfPath(path: string): string {
  return path.replace(/[^/]*[*?[{].*$/s, '');
}
