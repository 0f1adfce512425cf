import { type Connective, type Query, termsOf } from './query.js';

/** A query cut into the engine calls that Ryft's server would make, which decides what AND and OR mean. */
export type Plan = Call | Steps;

export interface Call {
  readonly kind: 'call';
  readonly query: Query;
  /** Written in braces or brackets, so never merged with a neighbour. */
  readonly isSealed: boolean;
  readonly selectsFiles: boolean;
}

export interface Steps {
  readonly kind: 'steps';
  readonly connective: Connective;
  readonly steps: readonly Plan[];
}

const MOST_OPERATORS_IN_A_CALL = 10;

export function planOf(query: Query): Plan {
  if (query.kind === 'term') return openCall(query);
  if (query.kind === 'group') {
    return { kind: 'call', query: query.query, isSealed: true, selectsFiles: query.selectsFiles };
  }
  const { connective } = query;
  const steps: Plan[] = [];
  let run: Query[] = [];
  for (const step of query.operands.map(planOf)) {
    if (step.kind === 'steps' || step.isSealed) {
      run = [];
      steps.push(step);
    } else if (run.length > 0 && fitOneCall([...run, step.query], connective)) {
      run = [...run, step.query];
      steps[steps.length - 1] = openCall({ kind: 'combination', connective, operands: run });
    } else {
      run = [step.query];
      steps.push(step);
    }
  }
  const [first] = steps;
  return first !== undefined && steps.length === 1 ? first : { kind: 'steps', connective, steps };
}

function openCall(query: Query): Call {
  return { kind: 'call', query, isSealed: false, selectsFiles: false };
}

function fitOneCall(operands: readonly Query[], connective: Connective): boolean {
  const terms = operands.flatMap(termsOf);
  const rawTerms = terms.filter((term) => term.input === 'RAW_TEXT').length;
  if (terms.length - 1 > MOST_OPERATORS_IN_A_CALL) return false;
  return rawTerms === 0 || (rawTerms === terms.length && connective === 'OR');
}
