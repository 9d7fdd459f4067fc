// Inside the sandbox: the other end of wire.ts, and the check of each value that a script gives.

export const GUEST_COLUMNS = `
const ARRAYS = {
  bool: Uint8Array, float: Float32Array, double: Float64Array, datetime: BigInt64Array,
  int8: Int8Array, int16: Int16Array, int32: Int32Array, int64: BigInt64Array,
  uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array, uint64: BigUint64Array,
};

/** What lies under a null is arbitrary, so it is blanked, lest an answer depend on it. */
function readColumn({ type, strings, values, ends, nulls }, buffers) {
  const cells = strings ?? (type === "binary" ? pieces(buffers[values], buffers[ends]) : new ARRAYS[type](buffers[values]));
  if (nulls === undefined) return { type, cells };
  const marks = new Uint8Array(buffers[nulls]);
  const blank = Array.isArray(cells) ? null : typeof cells[0] === "bigint" ? 0n : NaN;
  for (let row = marks.indexOf(1); row >= 0; row = marks.indexOf(1, row + 1)) cells[row] = blank;
  return { type, cells, nulls: marks };
}

function pieces(buffer, ends) {
  let start = 0;
  return Array.from(new Uint32Array(ends), (end) => new Uint8Array(buffer.slice(start, (start = end))));
}

/** A function that gives a value as a column of the type holds it, or undefined if it does not fit. */
function converter(type) {
  if (type === "bool") return (value) => (typeof value === "boolean" ? value : undefined);
  if (type === "string") return (value) => (typeof value === "string" ? value : undefined);
  if (type === "binary") return (value) => (ArrayBuffer.isView(value) ? bytesOf(value) : undefined);
  if (type === "double" || type === "float") {
    return (value) => (typeof value === "number" ? value : typeof value === "bigint" ? Number(value) : undefined);
  }
  const probe = new ARRAYS[type](1);
  const [exact, isTime] = [probe.BYTES_PER_ELEMENT === 8 ? BigInt : Number, type === "datetime"];
  return (given) => {
    const value = isTime && given instanceof Date ? Math.floor(given.getTime() / 1000) : given;
    if (typeof value !== "bigint" && !Number.isSafeInteger(value)) return undefined;
    const whole = (probe[0] = exact(value));
    return probe[0] === whole ? whole : undefined;
  };
}

/** A copy, since a script may go on to change its array. */
function bytesOf({ buffer, byteOffset, byteLength }) {
  return new Uint8Array(buffer.slice(byteOffset, byteOffset + byteLength));
}

function columnWriter({ name, type }) {
  const [cells, nullRows, convert] = [[], [], converter(type)];
  const blank = convert({ bool: false, string: "", binary: new Uint8Array() }[type] ?? 0);
  return {
    cells,
    push(value) {
      if (value === null) nullRows.push(cells.length);
      cells.push(value === null ? blank : (convert(value) ?? refuse(name + " must be of type " + type + ", not " + shown(value))));
    },
    finish(attach) {
      const marks = new Uint8Array(cells.length);
      for (const row of nullRows) marks[row] = 1;
      const nulls = attach(marks);
      if (type === "string") return { nulls, strings: cells };
      if (type !== "binary") return { nulls, values: attach(new ARRAYS[type](cells)) };
      let size = 0;
      const ends = Uint32Array.from(cells, ({ length }) => (size += length));
      const bytes = new Uint8Array(size);
      cells.forEach((cell, row) => bytes.set(cell, ends[row] - cell.length));
      return { nulls, values: attach(bytes), ends: attach(ends) };
    },
  };
}

function shown(value) {
  if (typeof value === "string") return "the string " + JSON.stringify(value.slice(0, 40));
  if (typeof value === "bigint") return value + "n";
  if (Array.isArray(value)) return "an array of " + value.length;
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) return value + ", which is exact only as a bigint";
  return Object(value) === value ? "an object of the class " + (value.constructor?.name || "Object") : String(value);
}
`;
