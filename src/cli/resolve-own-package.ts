import type { ResolveHook } from 'node:module';

/** A plugin gets the Sluice that runs it, wherever it lies. A second copy would have error classes of its own. */
export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier, /^sluice-sql(\/|$)/.test(specifier) ? { ...context, parentURL: import.meta.url } : context);
