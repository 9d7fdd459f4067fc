import { type Rows, sliceRows, takeRows } from "../block.ts";
import { columnOf } from "../columns/builder.ts";
import { concatColumns, take } from "../columns/moves.ts";
import { groupByBucket } from "../sorting/ordering.ts";
import { NULL } from "../types.ts";
import { KeyTable } from "./key-table.ts";
import { completeKeys } from "./key-words.ts";

/** Rows of a join, as a row of each side. A partner of -1 stands for none. */
export interface RowPairs {
  readonly rows: Int32Array;
  readonly partners: Int32Array;
}

/** The rows of one side of a join, by their keys. A key with a null in it matches nothing. */
export class JoinTable {
  private readonly keys: KeyTable;
  /** The rows of each key. Absent if no key repeats, so that its number is its row. */
  private readonly lists?: { rows: Int32Array; starts: Int32Array };

  constructor(keys: Rows) {
    this.keys = new KeyTable(keys, keys.length);
    const { numbers, firsts } = this.keys;
    this.lists = firsts.length < keys.length ? groupByBucket(numbers, firsts.length) : undefined;
  }

  /** For each row of the other side, the number of its key, or -1 if it has no partner. */
  match(keys: Rows): Int32Array {
    const matches = this.keys.find(keys);
    const complete = completeKeys(keys);
    // A row with a null has 0 there, and so gets all bits set, which is -1.
    if (complete) for (let row = 0; row < matches.length; row++) matches[row] |= complete[row] - 1;
    return matches;
  }

  /** How many pairs the matches make. A row without a partner makes `lonely` of them, 0 or 1. */
  countPairs(matches: Int32Array, lonely: number): number {
    const starts = this.lists?.starts;
    let count = 0;
    for (let row = 0; row < matches.length; row++) {
      const key = matches[row];
      count += key < 0 ? lonely : starts ? starts[key + 1] - starts[key] : 1;
    }
    return count;
  }

  /** `length` of those pairs, after the first `skipped`. They follow the matched rows, and then the table's. */
  pairs(matches: Int32Array, lonely: number, skipped: number, length: number): RowPairs {
    const { lists } = this;
    const [rows, partners] = [new Int32Array(length), new Int32Array(length)];
    if (!lists) return singlePairs(matches, lonely, skipped, { rows, partners });
    for (let row = 0, next = -skipped; next < length; row++) {
      const key = matches[row];
      const first = key < 0 ? key : lists.starts[key];
      const count = key < 0 ? lonely : lists.starts[key + 1] - first;
      for (let at = Math.max(0, next), end = Math.min(length, next + count); at < end; at++) {
        rows[at] = row;
        partners[at] = key < 0 ? key : lists.rows[first + at - next];
      }
      next += count;
    }
    return { rows, partners };
  }
}

/** The same where no row has two partners. It has no branch to mispredict. */
function singlePairs(matches: Int32Array, lonely: number, skipped: number, { rows, partners }: RowPairs): RowPairs {
  let row = 0;
  for (let passed = 0; passed < skipped; row++) passed += (~matches[row] >>> 31) | lonely;
  for (let next = 0; next < rows.length; row++) {
    rows[next] = row;
    partners[next] = matches[row];
    next += (~matches[row] >>> 31) | lonely;
  }
  return { rows, partners };
}

/** Like `takeRows`, with a row of nulls for each -1. */
export function takeOrNulls(from: Rows, rows: Int32Array): Rows {
  if (!rows.includes(-1)) return takeRows(from, rows);
  const shifted = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) shifted[i] = rows[i] + 1;
  const columns = from.columns.map((column) => take(concatColumns([columnOf(column.type, [NULL]), column]), shifted));
  return { length: rows.length, columns };
}

/** Like `takeRows` for rows that never fall, and without a copy if they are consecutive. */
export function takeRising(from: Rows, rows: Int32Array): Rows {
  let consecutive = 1;
  while (consecutive < rows.length && rows[consecutive] === rows[0] + consecutive) consecutive++;
  return consecutive === rows.length ? sliceRows(from, rows[0], rows[0] + rows.length) : takeRows(from, rows);
}
