import { expect, it } from "vitest";
import { borrowing } from "../../core/model/columns/borrowing.ts";

const WORDS = 50_000;

it("lends the same memory again, even after a failure", () => {
  const first = borrowing((borrow) => borrow(WORDS).buffer);
  expect(() => borrowing((borrow) => borrow(WORDS).set([1], -1))).toThrow(RangeError);
  expect(borrowing((borrow) => borrow(WORDS - 1).buffer)).toBe(first);
});

it("never lends memory twice at once", () => {
  borrowing((outer) => {
    const held = [outer(WORDS).fill(1)];
    borrowing((inner) => {
      inner(WORDS).fill(2);
      held.push(outer(WORDS).fill(1));
    });
    borrowing((inner) => [inner(WORDS).fill(3), inner(WORDS).fill(3)].length);
    expect(held.map((words) => words.length === WORDS && words.every((word) => word === 1))).toEqual([true, true]);
  });
});
