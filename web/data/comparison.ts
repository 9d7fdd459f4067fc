import { computeRows, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";
import { sizeOf } from "./catalog.ts";
import { type Attribute, isNumeric, namesIn, openSource, type Source, withPositions } from "./source.ts";

export interface Comparison {
  readonly added: bigint;
  readonly removed: bigint;
  readonly changed: bigint;
  readonly same: bigint;
  /** The changed cells: for each attribute that both versions have, the difference and both values. */
  readonly changes: Source;
}

/** `before` and `after` name two versions of an array. Cells correspond by position. */
export async function compare(before: string, after: string, watch: Watch): Promise<Comparison> {
  const older = await positioned(before, watch);
  const newer = await positioned(after, watch);
  const shared = newer.attributes.filter((own) => older.attributes.some((other) => other.name === own.name));
  const both = `join(${older.expression} as before, ${newer.expression} as after)`;
  const changed = `filter(${both}, ${shared.map(differs).join(" or ")})`;

  const taken = [...namesIn(older), ...namesIn(newer)];
  const columns = shared.flatMap(columnsFor).map(([own, formula]) => [name(freshName(own, taken)), formula]);
  const changes = `project(apply(${changed}, ${columns.flat().join(", ")}), ${columns.map(([own]) => own).join(", ")})`;

  const countOf = async (array: string) => (await computeRows<{ count: bigint }>(`op_count(${array})`, watch))[0].count;
  const kept = await countOf(both);
  const changedCells = await countOf(changed);
  const [sizeBefore, sizeAfter] = await Promise.all([before, after].map((own) => sizeOf(own, watch.signal)));
  return {
    added: sizeAfter.count - kept,
    removed: sizeBefore.count - kept,
    changed: changedCells,
    same: kept - changedCells,
    changes: await openSource(changes, watch),
  };
}

const positioned = async (reference: string, watch: Watch) => withPositions(await openSource(reference, watch), watch);

const sidesOf = (attribute: Attribute) => ["before", "after"].map((side) => `${side}.${name(attribute.name)}`);

/** Two nulls are the same, and so are two NaNs. */
function differs(attribute: Attribute): string {
  const [a, b] = sidesOf(attribute);
  return `iif(${a} is null or ${b} is null, (${a} is null) <> (${b} is null), ${a} <> ${b} and (${a} = ${a} or ${b} = ${b}))`;
}

function columnsFor(attribute: Attribute): [name: string, formula: string][] {
  const [a, b] = sidesOf(attribute);
  const sides: [string, string][] = [
    [`${attribute.name}_before`, a],
    [`${attribute.name}_after`, b],
  ];
  return isNumeric(attribute) ? [[`${attribute.name}_change`, `double(${b}) - double(${a})`], ...sides] : sides;
}
