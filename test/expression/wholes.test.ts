import fc from "fast-check";
import { expect, it } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

const { run } = memoryDatabase();
const CELLS = 1024n;
const wrapped = (value: bigint) => BigInt.asIntN(64, value);
const nearPower = (most: number) =>
  fc
    .tuple(fc.nat(most), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n))
    .map(([bits, more, sign]) => sign * (2n ** BigInt(bits) + more));
const divisors = fc.oneof(fc.bigInt(1n, 1000n), fc.bigInt(1n, 2n ** 49n - 1n));

it("divides sums and products of any size exactly, on both sides of every multiple", async () => {
  const property = fc.asyncProperty(nearPower(61), nearPower(50), divisors, async (near, factor, divisor) => {
    const first = (near / divisor) * divisor - CELLS / 2n;
    const dividends = {
      [`i + (${first})`]: (i: bigint) => i + first,
      [`(i - 7) * (${factor}) - (${first})`]: (i: bigint) => (i - 7n) * factor - first,
    };
    for (const [text, at] of Object.entries(dividends)) {
      const query = `apply(build(<q:int64>[i=0:${CELLS - 1n}], (${text}) / ${divisor}), r, (${text}) % ${divisor})`;
      const expected = Array.from({ length: Number(CELLS) }, (_, i) => wrapped(at(BigInt(i))));
      expect(await run(query, { format: "csv" })).toBe(expected.map((a) => `${a / divisor},${a % divisor}\n`).join(""));
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 150 });
});

it.each([
  ["within int32", 2n ** 31n - 1n],
  ["just past it", 2n ** 31n + 5n],
  ["far past it", 2n ** 55n],
])("divides products of stored integers %s", async (_, most) => {
  const at = (i: bigint) => (i % 2n === 0n ? most - i : i - most);
  await run(`store(build(<k:int64>[i=0:4095], iif(i = 3, null, iif(i % 2 = 0, ${most} - i, i - ${most}))), A${most})`);
  for (const factor of [31n, 2n ** 18n - 1n, 2n ** 18n + 1n, 2n ** 40n + 1n]) {
    const remainders = await run(`project(apply(A${most}, r, (k * ${factor} + 7) % 1000), r)`, { format: "csv" });
    const expected = Array.from({ length: 4096 }, (_, i) =>
      i === 3 ? "null" : wrapped(at(BigInt(i)) * factor + 7n) % 1000n,
    );
    expect(remainders).toBe(`${expected.join("\n")}\n`);
  }
});
