// Borrowed memory is overwritten as soon as it is back, so that any test shows a use after that, or a trust in zeros.

import { Loan } from "../../core/model/columns/borrowing.ts";

const { repay } = Loan.prototype;
function repayAndScribble(this: Loan) {
  const { lent } = this as unknown as { lent: { words: Int32Array }[] };
  const before = [...lent];
  repay.call(this);
  if (lent.length === 0) for (const { words } of before) words.fill(0x5a5a5a5b);
}

// Test files share their modules, and this runs before each.
if (repay.name !== repayAndScribble.name) Loan.prototype.repay = repayAndScribble;
