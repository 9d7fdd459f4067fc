import type { Block } from "../model/block.ts";
import { type Loan, repayAll } from "../model/columns/borrowing.ts";

/** Blocks in borrowed memory. */
export interface LentBlocks extends AsyncIterable<Block> {
  /** Gives back the memory of the blocks that have been taken, unless it is the last one's and that is `isInUse`. */
  release(last?: { isInUse: boolean }): void;
}

/** Each loan has the memory of the blocks that come with it. */
export function lent(loans: AsyncIterable<{ result: readonly Block[]; loan: Loan }>): LentBlocks {
  const taken: Loan[] = [];
  return {
    async *[Symbol.asyncIterator]() {
      for await (const { result, loan } of loans) {
        for (const [index, block] of result.entries()) {
          if (index === result.length - 1) taken.push(loan);
          yield block;
        }
        if (result.length === 0) loan.repay();
      }
    },
    release: ({ isInUse } = { isInUse: false }) => repayAll(taken.splice(0, taken.length - Number(isInUse))),
  };
}
