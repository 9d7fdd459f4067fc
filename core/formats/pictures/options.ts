import { fail } from "../../model/errors.ts";

export interface PictureOptions {
  readonly width?: number;
  readonly height?: number;
  readonly min?: number;
  readonly max?: number;
  /** The bits of colour that a terminal has. */
  readonly colors?: number;
  readonly log?: boolean;
}

export const MOST_PIXELS = 4096;

const isSide = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= MOST_PIXELS;
const A_SIDE = [`a whole number from 1 to ${MOST_PIXELS}`, isSide] as const;
const NUMBERS = new Map<string, readonly [string, (value: number) => boolean]>([
  ["width", A_SIDE],
  ["height", A_SIDE],
  ["min", ["a number", Number.isFinite]],
  ["max", ["a number", Number.isFinite]],
  ["colors", ["0, 8 or 24", (value) => [0, 8, 24].includes(value)]],
]);

/** Of an option that is given twice, the last counts. */
export function pictureOptionsIn(text: string, format: "png" | "heatmap"): PictureOptions {
  const names = [...NUMBERS.keys()].filter((name) => name !== "colors" || format === "heatmap");
  const entries = text.split(",").flatMap((word): [string, number | boolean][] => {
    const [name, given = ""] = word.split(/=(.*)/s).map((part) => part.trim());
    if (word.trim() === "log" || word.trim() === "") return name ? [[name, true]] : [];
    const [expected, test] =
      (names.includes(name) && NUMBERS.get(name)) ||
      fail(
        "argument",
        `The format '${format}' has no option '${word}'. It has log, ${names.map((own) => `${own}=N`).join(", ")}`,
      );
    if (given !== "" && test(Number(given))) return [[name, Number(given)]];
    return fail("argument", `Expected ${expected} for the option ${name}, found '${given}'`);
  });
  const options: PictureOptions = Object.fromEntries(entries);
  const { min = Number.NaN, max = Number.NaN, log } = options;
  if (min >= max) fail("argument", "The option min must be less than max");
  if (log && (min <= 0 || max <= 0)) fail("argument", "With the option log, min and max must be above 0");
  return options;
}
