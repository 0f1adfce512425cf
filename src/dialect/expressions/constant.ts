import type { A_Const } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { BOOL, INT4, INT8, NUMERIC } from '../types/expression-type.js';
import { literal, unknownLiteral } from '../types/literal.js';

export function compileConstant(
  { ival, fval, boolval, sval, bsval }: A_Const,
  { compilation }: Context,
): Expression {
  const { session } = compilation.environment;
  if (bsval) throw unsupported('a bit string');
  if (ival) return literal(String(ival.ival ?? 0), INT4, session);
  if (boolval) return literal(boolval.boolval ? 'true' : 'false', BOOL, session);
  if (!fval) return unknownLiteral(sval ? (sval.sval ?? '') : null, session);

  // The parser also files integers that are too large for 32 bits here.
  const text = (fval.fval ?? '').replaceAll('_', '');
  const [, sign, digits] = /^(-?)(\d+|0[xob][\da-f]+)$/i.exec(text) ?? [];
  if (digits === undefined) return literal(text, NUMERIC, session);
  const value = sign ? -BigInt(digits) : BigInt(digits);
  const type =
    BigInt.asIntN(32, value) === value ? INT4 : BigInt.asIntN(64, value) === value ? INT8 : NUMERIC;
  return literal(value.toString(), type, session);
}
