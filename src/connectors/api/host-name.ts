/** A driver would take a path for a socket on the server's own disk. */
export function hostName(value: string): string {
  if (/^[\w.:%-]+$/.test(value)) return value;
  throw new Error("must be a host's name or address");
}
