/** The URL without a closing slash. Credentials are refused, as URLs are shown in plans, errors and views. */
export function httpUrl(value: string): string {
  const url = URL.canParse(value.trim()) ? new URL(value.trim()) : undefined;
  if (value.includes('@')) throw new Error('must hold no credentials; they have options of their own');
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.search || url.hash) {
    throw new Error('must be an http or https URL such as http://localhost:8765');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** Reads `a|b;c`: two groups, of which the first has two replicas. */
export function replicaGroups(value: string): readonly (readonly string[])[] {
  return value
    .replace(/;\s*$/, '')
    .split(';')
    .map((group) => group.split('|').map(httpUrl));
}
