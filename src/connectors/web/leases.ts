/** A lease is renewed this long before its end, so that none ends during a request. */
const MARGIN_MS = 120_000;

export interface Lease<Value> {
  readonly value: Value;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

/** Keeps short-lived credentials from one statement to the next. */
export class Leases<Value> {
  private readonly held = new Map<string, Lease<Value>>();

  /** For one statement, whose concurrent requests share a renewal. Another statement's may be cancelled. */
  source(key: string, renew: () => Promise<Lease<Value>>): () => Promise<Value> {
    let renewal: Promise<Lease<Value>> | undefined;
    return async () => {
      for (const [each, { expires }] of this.held)
        if (!(expires > Date.now() + MARGIN_MS)) this.held.delete(each);
      const lease = this.held.get(key) ?? (await (renewal ??= renew().finally(() => (renewal = undefined))));
      this.held.set(key, lease);
      return lease.value;
    };
  }
}
