// Fresh memory costs a page fault for every 4 KB, and V8 collects the whole heap for every 64 MB of it. That is more
// than most passes over it cost, so working memory is reused.

import { giveBack, isWorthPooling, type Stretch, takeStretch } from "./pool.ts";

/** So many words, with anything in them. They start at a multiple of eight bytes. */
export type Borrow = (words: number) => Int32Array;

/** For memory that is to be kept. */
export const allocate: Borrow = (words) => new Int32Array(words);

export function borrowBytes(length: number, borrow: Borrow): Uint8Array {
  const { buffer, byteOffset } = borrow(Math.ceil(length / 4));
  return new Uint8Array(buffer, byteOffset, length);
}

/** Memory that goes back all at once. A loan that is never repaid is only garbage. */
export class Loan {
  private readonly lent: Stretch[] = [];
  private readonly held: Loan[] = [];
  private holders = 1;
  private credit: { words: number };

  /** Past `mostBytes` it gives fresh memory, which is freed as soon as it is out of use. */
  constructor(mostBytes = Number.POSITIVE_INFINITY) {
    this.credit = { words: mostBytes / 4 };
  }

  readonly borrow: Borrow = (words) => {
    if (this.holders === 0 || words > this.credit.words || !isWorthPooling(words)) return allocate(words);
    const stretch = takeStretch(words);
    this.lent.push(stretch);
    this.credit.words -= words;
    return stretch.words;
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
    if (this.lent.length > 0) giveBack(this.lent.splice(0));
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
