import { SCREENED_OPTIONS } from '../../search/screen.js';
import { overInputs } from './filter-columns.js';
import { COMPARISONS, OPAQUE, type Filter } from './filter.js';
import type { PlanExpression } from './plan-json.js';
import { itemsOf } from './plan-values.js';

/** Its columns are those that the expression's operator receives. */
export function filterOf(expression: PlanExpression | undefined): Filter {
  if (!expression) return OPAQUE;
  const bound = boundValueOf(expression);
  if (bound) return bound;
  const operands = (expression.children ?? []).map(filterOf);
  const [operand = OPAQUE, ...items] = operands;
  const type = expression.return_type;
  const operator = COMPARISONS[expression.type];
  if (operator)
    return { kind: 'compare', operator, left: filterOf(expression.left), right: filterOf(expression.right) };

  switch (expression.type) {
    case 'BOUND_REF':
      return type ? { kind: 'column', index: Number(expression.index), type } : OPAQUE;
    case 'VALUE_CONSTANT':
      return expression.value ? { kind: 'constant', value: expression.value } : OPAQUE;
    case 'OPERATOR_CAST':
      return type
        ? { kind: expression.try_cast ? 'try_cast' : 'cast', operand: filterOf(expression.child), type }
        : OPAQUE;
    case 'CONJUNCTION_AND':
      return { kind: 'and', operands };
    case 'CONJUNCTION_OR':
      return { kind: 'or', operands };
    case 'OPERATOR_COALESCE':
      return { kind: 'coalesce', operands };
    case 'OPERATOR_NOT':
      return { kind: 'not', operand };
    case 'OPERATOR_IS_NULL':
      return { kind: 'is-null', operand };
    case 'OPERATOR_IS_NOT_NULL':
      return { kind: 'not', operand: { kind: 'is-null', operand } };
    case 'COMPARE_IN':
      return { kind: 'in', operand, items };
    case 'COMPARE_NOT_IN':
      return { kind: 'not', operand: { kind: 'in', operand, items } };
    case 'COMPARE_BETWEEN': {
      const left = filterOf(expression.input);
      const bounds: Filter[] = [
        {
          kind: 'compare',
          operator: expression.lower_inclusive ? '>=' : '>',
          left,
          right: filterOf(expression.lower),
        },
        {
          kind: 'compare',
          operator: expression.upper_inclusive ? '<=' : '<',
          left,
          right: filterOf(expression.upper),
        },
      ];
      return { kind: 'and', operands: bounds };
    }
    case 'CASE_EXPR':
      if (isScreen(expression)) return filterOf(expression.else_expr);
      return (expression.case_checks ?? []).reduceRight<Filter>(
        (otherwise, check) => ({
          kind: 'if',
          condition: filterOf(check.when_expr),
          whenTrue: filterOf(check.then_expr),
          otherwise,
        }),
        filterOf(expression.else_expr),
      );
    case 'BOUND_FUNCTION': {
      // DuckDB packs values while it sorts or groups them, and unpacks them afterwards.
      if (/^__internal_(de)?compress_/.test(expression.name ?? '')) return operand;
      const members = expression.name === 'list_contains' ? membersOf(operand) : undefined;
      if (members) return { kind: 'in', operand: items[0] ?? OPAQUE, items: members };
      const isWhole =
        !Array.isArray(expression.original_arguments) || expression.original_arguments.length === 0;
      return expression.name && type && isWhole
        ? { kind: 'call', name: expression.name, operands, type }
        : OPAQUE;
    }
    default:
      return OPAQUE;
  }
}

/** Whether it is the `CASE` that the dialect puts around a search, and which changes no answer. */
function isScreen({ case_checks: checks, else_expr: call }: PlanExpression): boolean {
  return (
    checks?.length === 1 &&
    call?.name === 'regexp_matches' &&
    call.children?.[2]?.value?.value === SCREENED_OPTIONS
  );
}

/** The items of a constant list that has some, and no NULL, so that to be in it means what IN does. */
function membersOf(list: Filter): Filter[] | undefined {
  const items = (list.kind === 'constant' && itemsOf(list.value)) || [];
  if (items.length === 0 || items.some(({ is_null }) => is_null)) return undefined;
  return items.map((value) => ({ kind: 'constant', value }));
}

/** The dialect works a value out once as `list_transform([value], lambda name: body)[1]`. This is the body, with the value in it. */
function boundValueOf({ name, children: [list, position] = [] }: PlanExpression): Filter | undefined {
  const isFirst = name === 'array_extract' && position?.value?.value === '1';
  if (!isFirst || list?.name !== 'list_transform' || list.function_data?.has_index) return undefined;
  const [items, ...captured] = list.children ?? [];
  const body = list.function_data?.lambda_expr;
  // A lambda within a lambda numbers its inputs in another way.
  if (
    items?.name !== 'list_value' ||
    items.children?.length !== 1 ||
    /"lambda_expr"/.test(JSON.stringify(body ?? ''))
  )
    return undefined;
  return overInputs(filterOf(body), [...items.children, ...captured].map(filterOf));
}
