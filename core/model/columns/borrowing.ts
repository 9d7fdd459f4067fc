// Fresh memory costs a page fault for every 4 KB, which is more than most passes over it do. So working memory is reused.

/** So many words, with anything in them. They start at a multiple of eight bytes. */
export type Borrow = (words: number) => Int32Array;

/** For memory that is to be kept. */
export const allocate: Borrow = (words) => new Int32Array(words);

const FEWEST_WORDS = 2 ** 12;
const MOST_IDLE_WORDS = 2 ** 24;

/** The least recently used first. */
const idle: Int32Array[] = [];

/** What `work` borrows is taken back as it returns, so it must not wait, nor leave any of that in its result. */
export function borrowing<Result>(work: (borrow: Borrow) => Result): Result {
  const lent: Int32Array[] = [];
  try {
    return work((words) => {
      if (words < FEWEST_WORDS || words > MOST_IDLE_WORDS) return allocate(words);
      const size = 2 ** Math.ceil(Math.log2(words));
      const found = idle.findLastIndex(({ length }) => length === size);
      const memory = found < 0 ? allocate(size) : idle.splice(found, 1)[0];
      lent.push(memory);
      return memory.subarray(0, words);
    });
  } finally {
    idle.push(...lent);
    let words = idle.reduce((total, { length }) => total + length, 0);
    while (words > MOST_IDLE_WORDS) words -= idle.splice(0, 1)[0].length;
  }
}
