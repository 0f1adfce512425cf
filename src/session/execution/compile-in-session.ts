import type { Node } from 'libpg-query';
import { DATABASE_NAME } from '../../catalog/built-in.js';
import { compile, type Compiled } from '../../dialect/compile.js';
import type { Namespace, SessionFacts } from '../../dialect/environment.js';
import type { Parameters } from '../../dialect/parameters.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import type { SessionState } from '../session-state.js';

export interface CompileOptions {
  readonly parameters: Parameters;
  /** The session's own, unless given. */
  readonly namespace?: Namespace;
  readonly positionOf?: Statement['positionOf'];
}

export function compileInSession(
  node: Node,
  session: SessionState,
  { parameters, namespace, positionOf }: CompileOptions,
): Promise<Compiled> {
  const engine = session.services.functions;
  const environment = { namespace: namespace ?? session.namespace(), session: factsOf(session), engine };
  return engine.answering(() => compile(node, environment, parameters, positionOf));
}

export function factsOf(session: SessionState): SessionFacts {
  const { names } = session;
  return {
    currentUser: names.access.role.name,
    sessionUser: names.catalog.get('role', names.identity.sessionRole).name,
    database: DATABASE_NAME,
    processId: session.processId,
    schemas: names.searchedSchemas().map(({ name }) => name),
    transactionStart: session.transaction.start,
    statementStart: session.statementStart,
    timeZone: session.timeZone,
    setting: (name) => session.setting(name),
  };
}
