// Names and texts as they stand in a query. All that the console puts into one passes through here.

const RESERVED = /^(and|as|false|from|inf|into|is|nan|not|null|or|select|true|where)$/i;

export function name(text: string): string {
  const isPlain = /^\$?[A-Za-z_][\w$]*$/.test(text) && !RESERVED.test(text);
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
