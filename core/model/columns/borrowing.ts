// Fresh memory costs a page fault for every 4 KB, and V8 collects the whole heap for every 64 MB of it. That is more
// than most passes over it cost, so working memory is reused.

/** So many words, with anything in them. They start at a multiple of eight bytes. */
export type Borrow = (words: number) => Int32Array;

/** For memory that is to be kept. */
export const allocate: Borrow = (words) => new Int32Array(words);

export function borrowBytes(length: number, borrow: Borrow): Uint8Array {
  const { buffer, byteOffset } = borrow(Math.ceil(length / 4));
  return new Uint8Array(buffer, byteOffset, length);
}

const FEWEST_WORDS = 2 ** 11;
/** Smaller amounts are cut from slabs. A loan's slabs soon grow to this size, which suits any other loan too. */
const SLAB_WORDS = 2 ** 18;
const MOST_WORDS = 2 ** 24;
const MOST_IDLE_WORDS = 3 * 2 ** 24;
/** A thread that has borrowed nothing for this long lets its memory go. */
const IDLE_MS = 10_000;

/** The least recently used first. */
const idle: Int32Array[] = [];
let idleWords = 0;
let letGo: NodeJS.Timeout | undefined;

function takeMemory(words: number): Int32Array {
  const found = idle.findLastIndex(({ length }) => words <= length && length < 2 * words);
  return found < 0 ? allocate(roundedUp(words)) : removeIdle(found);
}

function removeIdle(index: number): Int32Array {
  const [memory] = idle.splice(index, 1);
  idleWords -= memory.length;
  return memory;
}

/** There are four sizes from each power of two to the next, so that memory suits the next borrower too. */
function roundedUp(words: number): number {
  const step = 2 ** (29 - Math.clz32(words));
  return step * Math.ceil(words / step);
}

function keepAtMost(words: number): void {
  while (idleWords > words) removeIdle(0);
}

const NO_SLAB = allocate(0);
const CACHE_LINE_WORDS = 16;

/** Memory that goes back all at once. A loan that is never repaid is only garbage. */
export class Loan {
  private readonly lent: Int32Array[] = [];
  private readonly held: Loan[] = [];
  private holders = 1;
  private slab = NO_SLAB;
  private used = 0;
  private credit: { words: number };

  /** Past `mostBytes` it gives fresh memory, which is freed as soon as it is out of use. */
  constructor(mostBytes = Number.POSITIVE_INFINITY) {
    this.credit = { words: mostBytes / 4 };
  }

  readonly borrow: Borrow = (words) => {
    const isLent = this.holders > 0 && words >= FEWEST_WORDS && words <= Math.min(MOST_WORDS, this.credit.words);
    if (!isLent) return allocate(words);
    if (words >= SLAB_WORDS) return this.take(words).subarray(0, words);
    if (this.used + words > this.slab.length) {
      this.slab = this.take(Math.min(SLAB_WORDS, Math.max(words, 4 * this.slab.length)));
      this.used = 0;
    }
    const start = this.used;
    this.used += words + (-words & (CACHE_LINE_WORDS - 1));
    return this.slab.subarray(start, start + words);
  };

  /** A loan that is repaid on its own, and counts against the same limit. */
  branch(): Loan {
    const branch = new Loan();
    branch.credit = this.credit;
    return branch;
  }

  /** The memory stays out until `holder` has been repaid too: for ever, if there is none. */
  lastFor(holder: Loan | undefined): void {
    this.holders++;
    holder?.held.push(this);
  }

  /** Nothing may use what was borrowed after this. */
  repay(): void {
    if (--this.holders > 0) return;
    repayAll(this.held);
    if (this.lent.length === 0) return;
    for (const memory of this.lent.splice(0)) {
      idle.push(memory);
      idleWords += memory.length;
    }
    keepAtMost(MOST_IDLE_WORDS);
    letGo = letGo?.refresh() ?? setTimeout(keepAtMost, IDLE_MS, 0).unref();
  }

  private take(words: number): Int32Array {
    const memory = takeMemory(words);
    this.lent.push(memory);
    this.credit.words -= memory.length;
    return memory;
  }
}

/** Empties the list too. */
export function repayAll(loans: Loan[]): void {
  for (const loan of loans.splice(0)) loan.repay();
}

/** What `work` borrows is taken back as it returns, so it must not wait, nor leave any of that in its result. */
export function borrowing<Result>(work: (borrow: Borrow) => Result): Result {
  const loan = new Loan();
  try {
    return work(loan.borrow);
  } finally {
    loan.repay();
  }
}
