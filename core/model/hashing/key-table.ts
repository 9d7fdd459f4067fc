import { type Rows, takeRows } from "../block.ts";
import { type Column, isTextColumn } from "../column.ts";
import { indices } from "../int64.ts";
import { keyWords, withWords } from "./key-words.ts";
import { RangeTable } from "./range-table.ts";
import { WordTable } from "./word-table.ts";

type Table = RangeTable | WordTable;

function tableOf(column: Column, expected: number): Table {
  const words = keyWords(column);
  const areWordsExact = !isTextColumn(column) && !column.missing;
  return (areWordsExact && RangeTable.of(words)) || new WordTable(words, expected, column);
}

/** Numbers the distinct keys of some rows from 0, in the order of their first rows. Nulls of one missing code are equal. */
export class KeyTable {
  /** For each row, the number of its key. */
  readonly numbers: Int32Array;
  /** For each key, the first row that has it. */
  readonly firsts: Int32Array;
  private readonly columns: readonly Table[];
  /** Each numbers the pairs of a key so far and a value of the next column. */
  private readonly pairs: Table[] = [];

  /** `expected` is a guess at the number of keys, which saves growing the table. */
  constructor({ columns }: Rows, expected = 0) {
    const room = columns.length === 1 ? expected : 0;
    this.columns = columns.map((column) => tableOf(column, room));
    let [whole] = this.columns;
    for (const next of this.columns.slice(1)) {
      whole = new WordTable(withWords(next.numbers, whole.numbers), Math.max(whole.count, next.count));
      this.pairs.push(whole);
    }
    this.numbers = whole.numbers;
    this.firsts = whole.firsts.subarray(0, whole.count);
  }

  /** For each of some other rows, the number of its key, or -1. */
  find({ columns }: Rows): Int32Array {
    const [first, ...rest] = columns.map((column, index) => this.columns[index].find(keyWords(column), column));
    return rest.reduce((whole, next, index) => this.pairs[index].find(withWords(next, whole)), first);
  }
}

const SAMPLE_ROWS = 2 ** 14;
const SAMPLE_RUN = 16;
/** With this many rows to a key or fewer, merging them costs the sender more than it saves the receiver. */
const FEW_ROWS_PER_KEY = 2;

/** Judges by short runs of rows, which show both the repeats that are side by side and those far apart. */
export function hardlyRepeat(keys: Rows): boolean {
  if (keys.length < 4 * SAMPLE_ROWS) return false;
  const spacing = Math.floor(keys.length / SAMPLE_ROWS);
  const rows = indices(SAMPLE_ROWS).map((index) => (index - (index % SAMPLE_RUN)) * spacing + (index % SAMPLE_RUN));
  const repeats = SAMPLE_ROWS - new KeyTable(takeRows(keys, rows), SAMPLE_ROWS).firsts.length;
  // Of n rows drawn from k equally likely keys, about n² / 2k repeat an earlier one.
  return repeats <= (FEW_ROWS_PER_KEY * SAMPLE_ROWS ** 2) / (2 * keys.length);
}
