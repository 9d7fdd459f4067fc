// Names and texts as they stand in a query. All that the console puts into one passes through here.

/** Words that are, or in some places are, more than names. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `and array as asc between by case create cross default desc distinct drop else end false from full group having in inf
  inner insert into is join left like limit nan not null offset on or order outer over partition right select set temp
  then true update when where`.split(/\s+/),
);

export function name(text: string): string {
  const isPlain = /^[A-Za-z_$][\w$]*$/.test(text) && !KEYWORDS.has(text.toLowerCase());
  return isPlain ? text : `"${text.replaceAll('"', '""')}"`;
}

export function string(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}

export function versionOf(array: string, version: bigint | undefined): string {
  return version === undefined ? name(array) : `${name(array)}@${version}`;
}

/** `wanted`, or if that is taken, the same with a number. */
export function freshName(wanted: string, taken: readonly string[]): string {
  let fresh = wanted;
  for (let suffix = 2; taken.includes(fresh); suffix++) fresh = `${wanted}_${suffix}`;
  return fresh;
}
