import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { call, canConvert, cast } from "../../core/expression/build.ts";
import { signatureOf } from "../../core/expression/definition.ts";
import { constant } from "../../core/expression/expression.ts";
import { FORMS } from "../../core/expression/forms.ts";
import { FUNCTION_HELP, FUNCTIONS } from "../../core/expression/functions/index.ts";
import { isWord } from "../../core/language/words.ts";
import { HyperslabError } from "../../core/model/errors.ts";
import {
  byteWidth,
  INTEGER_TYPES,
  type IntegerType,
  integerRange,
  isInteger,
  isMissing,
  isSigned,
  isText,
  isWide,
  TYPES,
  type Type,
  type Value,
  zeroOf,
} from "../../core/model/types.ts";
import { computed, shown } from "./typed.ts";

function wrap(type: IntegerType, value: bigint): Value {
  const whole = (isSigned(type) ? BigInt.asIntN : BigInt.asUintN)(8 * byteWidth(type), value);
  return isWide(type) ? whole : Number(whole);
}

function valuesOf(type: Type): fc.Arbitrary<Value> {
  if (isInteger(type)) return fc.bigInt(integerRange(type)).map((value) => wrap(type, value));
  if (isText(type)) return fc.string({ unit: fc.constantFrom(..."a1%.f(\\ -é") });
  if (isWide(type)) return fc.bigInt(integerRange("int64"));
  if (type === "bool" || type === "char") return fc.nat(type === "bool" ? 1 : 255);
  return type === "float" ? fc.float() : fc.double();
}

describe("the table", () => {
  test("has no signature twice, and help for every form", () => {
    const signatures = FUNCTIONS.map(({ name, parameters }) => signatureOf(name, parameters));
    expect(new Set(signatures).size).toBe(signatures.length);
    expect([...FORMS.keys()].filter((name) => isWord(name) && !FUNCTION_HELP.has(name))).toEqual([]);
  });

  test("has a cast for every implicit conversion", () => {
    for (const from of TYPES) {
      for (const to of TYPES.filter((type) => canConvert(from, type, "implicit"))) {
        expect(cast(constant(from, zeroOf(from)), to).type).toBe(to);
      }
    }
  });

  test("every function gives a value of its type, or a caller's error", () => {
    for (const { name, parameters, result } of FUNCTIONS) {
      for (const values of fc.sample(fc.tuple(...parameters.map(valuesOf)), { seed: 7, numRuns: 12 })) {
        const args = values.map((value, index) => constant(parameters[index], value));
        const expression = call(name, args);
        expect(expression.type).toBe(result);
        try {
          const value = expression.kind === "constant" ? expression.value : computed(expression);
          expect(typeof value).toBe(typeof zeroOf(result));
          if (isInteger(result) && !isMissing(value)) expect(value).toBe(wrap(result, BigInt(value)));
        } catch (error) {
          if (!(error instanceof HyperslabError)) throw error;
          expect(["value", "limit"]).toContain(error.kind);
        }
      }
    }
  });
});

describe.each(INTEGER_TYPES)("%s", (type) => {
  const operations: [string, (a: bigint, b: bigint) => bigint][] = [
    ["+", (a, b) => a + b],
    ["-", (a, b) => a - b],
    ["*", (a, b) => a * b],
    ["/", (a, b) => a / b],
    ["%", (a, b) => a % b],
    ["bit_xor", (a, b) => a ^ b],
    ["shift_left", (a, b) => a << (b & BigInt(8 * byteWidth(type) - 1))],
    ["shift_right", (a, b) => a >> (b & BigInt(8 * byteWidth(type) - 1))],
  ];
  const pairs = fc.sample(fc.tuple(valuesOf(type), valuesOf(type).filter(Boolean)), { seed: 3, numRuns: 60 });

  test("arithmetic and casts wrap around", () => {
    for (const [a, b] of pairs) {
      for (const [name, exact] of operations) {
        const expected = constant(type, wrap(type, exact(BigInt(a), BigInt(b))));
        expect(call(name, [constant(type, a), constant(type, b)])).toEqual(expected);
      }
      for (const to of INTEGER_TYPES) expect(cast(constant(type, a), to)).toEqual(constant(to, wrap(to, BigInt(a))));
    }
  });
});

test.each([
  ["x / 0", "double inf"],
  ["x % 2", "double 0.5"],
  ["int8(-x)", "int8 -2"],
  ["uint16(-x)", "uint16 65534"],
  ["floor(-x)", "int64 -3"],
  ["ceil(9007199254740993)", "int64 9007199254740993"],
  ["round(-x)", "double -3"],
  ["round(1234.567, 1) + round(1250.0, -2)", "double 2534.6"],
  ["pow(1, nan)", "double 1"],
  ["pow(-3, 2)", "double 9"],
  ["pow(4294967296, 2) / 4294967296 / 4294967296", "double 1"],
  ["max(x, nan)", "double nan"],
  ["min(word, 'hz')", "string 'hz'"],
  ["'\uffff' < '😀'", "bool true"],
  ["is_finite(x) and is_inf(-x / 0) and is_nan(sqrt(-x))", "bool true"],
  ["string(x / 3)", "string '0.833333333333333'"],
  ["string(float(x / 3))", "string '0.833333'"],
  ["string(x / 3, 2)", "string '0.83'"],
  ["'ab' * 2 + -1 * 'c'", "string 'abab'"],
  ["strlen(word)", "int32 6"],
  ["sizeof(word) + sizeof(i16)", "uint64 9"],
  ["sizeof(gap) + sizeof(string(gap))", "uint64 8"],
  ["word like 'h_l%' and word like '%l%o' and not word like 'H%' and word ilike 'HÉ%'", "bool true"],
  ["'😀' like '_' and not '😀' like '__' and '' like '%%' and not '' like '_'", "bool true"],
  ["'5%' like '5#%' escape '#' and not '50' like '5#%' escape '#' and 'a.c' not like 'a..'", "bool true"],
  ["'a' * 300 like '%a' * 40 + 'b'", "bool false"],
  ["dcast(' 12 ', int8(null)) + dcast('300', int8(-1)) + dcast('1.5', int8(-2)) + dcast('', int8(-4))", "int8 5"],
  ["dcast('yes', bool(null)) and not dcast('F', true) and is_null(dcast(string(gap), 1.0))", "bool true"],
  ["substr(word, strpos(word, 'l'), 99)", "string 'llo'"],
  ["replace(upper(trim(' a-b-c ')), '-', '$&')", "string 'A$&B$&C'"],
  ["strchar(word)", "char 'h'"],
  ["regex(word, 'h.l+')", "bool false"],
  ["regex(word, 'h|h.l+o')", "bool true"],
  ["regex('a' * 200, '(a+)+b')", "bool false"],
  ["format(x, '%.0f|%+08.2f|%-4d|%.2E|%g%%')", "string '2|+0002.50|2   |2.50E+00|2.5%'"],
  ["format(2.675, '%.2f') + format(-0.000099999, ' %.1e')", "string '2.67 -1.0e-04'"],
  ["time + 86400", "datetime '2024-03-01 14:30:45'"],
  ["time - datetime('2024-02-29')", "int64 52245"],
  ["year(time) * 10000 + month(time) * 100 + day(time)", "int64 20240229"],
  ["hour(time) * 10000 + minute(time) * 100 + second(time)", "int64 143045"],
  ["day_of_week(time)", "uint8 4"],
  ["strftime(time, '%a %d %b %y, %r, %j %U %q%%')", "string 'Thu 29 Feb 24, 02:30:45 PM, 060 08 %q%'"],
  ["strftime(datetime('2021-01-03'), '%G-W%V-%u')", "string '2020-W53-7'"],
  ["apply_offset(time, -5400)", "datetimetz '2024-02-29 13:00:45 -01:30'"],
  ["togmt(append_offset(time, 3600))", "datetime '2024-02-29 13:30:45'"],
  ["strip_offset(apply_offset(time, 3600))", "datetime '2024-02-29 15:30:45'"],
  ["get_offset(append_offset(time, -60))", "int64 -60"],
  ["apply_offset(time, 3600) = apply_offset(time, 0)", "bool true"],
])("%s is %s", (text, expected) => expect(shown(text)).toBe(expected));

test.each([
  ["i8 / int8(0)", /Division by zero/],
  ["row % 0", /Division by zero/],
  ["int64(x / 0)", /Cannot convert inf to an integer/],
  ["int8('300')", /Cannot convert '300' to int8/],
  ["word * 9000000000", /at most/],
  ["substr(word, -1, 2)", /position -1/],
  ["regex(word, '(')", /Invalid regular expression/],
  ["word like 'h#' escape '#'", /ends in its escape/],
  ["word like 'h' escape '##'", /one character/],
  ["format(x, '%s')", /may hold only/],
  ["year(time + 9000000000000000)", /outside the calendar/],
])("%s fails", (text, message) => expect(() => shown(text)).toThrow(message));
