import { expect, it } from "vitest";
import { borrowing, Loan } from "../../core/model/columns/borrowing.ts";

const WORDS = 2 ** 19;
const isLentAgain = (memory: Int32Array) =>
  borrowing((borrow) => {
    memory.fill(1);
    for (let count = 0; count < 4; count++) borrow(WORDS).fill(2);
    return memory.includes(2);
  });

it("memory is lent again once it is back, and not before", () => {
  const loan = new Loan();
  const memory = loan.borrow(WORDS);
  expect(isLentAgain(memory)).toBe(false);
  loan.repay();
  expect(isLentAgain(memory)).toBe(true);
});

it("the stretches of one loan do not overlap, and start at multiples of eight bytes", () => {
  borrowing((borrow) => {
    const parts = Array.from({ length: 300 }, (_, index) => borrow(2049 + 37 * index).fill(index));
    expect(parts.filter((part, index) => part.some((word) => word !== index) || part.byteOffset % 8)).toEqual([]);
    expect(new Set(parts.map(({ buffer }) => buffer)).size).toBeLessThan(20);
  });
});

it("a loan lasts for as long as any that holds it", () => {
  const [first, second] = [new Loan(), new Loan()];
  const shared = first.branch();
  const memory = shared.borrow(WORDS);
  for (const holder of [first, second]) shared.lastFor(holder);
  shared.repay();
  first.repay();
  expect(isLentAgain(memory)).toBe(false);
  second.repay();
  expect(isLentAgain(memory)).toBe(true);
});

it.each<[string, (loan: Loan) => Int32Array]>([
  ["past the limit", (loan) => [loan.branch().borrow(WORDS), loan.borrow(WORDS)][1]],
  ["after the repayment", (loan) => [loan.repay(), loan.borrow(WORDS)][1] as Int32Array],
  ["for a holder without a loan", (loan) => [loan.lastFor(undefined), loan.borrow(WORDS)][1] as Int32Array],
])("what is borrowed %s is never taken back", (_, borrowFrom) => {
  const loan = new Loan(4 * WORDS);
  const memory = borrowFrom(loan);
  loan.repay();
  expect(isLentAgain(memory)).toBe(false);
});
