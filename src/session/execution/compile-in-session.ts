import type { Node } from 'libpg-query';
import { DATABASE_NAME } from '../../catalog/built-in.js';
import { compile, type Compiled } from '../../dialect/compile.js';
import type { Namespace, SessionFacts } from '../../dialect/environment.js';
import type { Parameters } from '../../dialect/parameters.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { withBorrowedRelations } from '../../pg-catalog/borrowed-relations.js';
import type { SessionState } from '../session-state.js';
import { visitorOf } from './visitor-of.js';

interface CompileOptions {
  readonly parameters: Parameters;
  /** The session's own, unless given. */
  readonly namespace?: Namespace;
  readonly positionOf?: Statement['positionOf'];
}

export async function compileInSession(
  node: Node,
  session: SessionState,
  { parameters, namespace = session.namespace(), positionOf }: CompileOptions,
): Promise<Compiled> {
  const { functions: engine, mirror } = session.services;
  const facts = factsOf(session);
  const environment = {
    namespace: await withBorrowedRelations(namespace, node, mirror, visitorOf(session, facts)),
    session: facts,
    engine,
  };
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
    isInBlock: session.isInBlock,
    transactionStart: session.transaction.start,
    statementStart: session.statementStart,
    timeZone: session.timeZone,
    setting: (name) => session.setting(name),
  };
}
