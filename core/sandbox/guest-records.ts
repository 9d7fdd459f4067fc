// Inside the sandbox: states, keys and values as records. A record is a line of JSON in which every array starts with a tag.

export const GUEST_RECORDS = `
function recordOf(value) {
  return JSON.stringify(tagged(value)) + "\\n";
}

function valuesIn(records) {
  return records.slice(0, -1).split("\\n").map((line) => untagged(JSON.parse(line)));
}

/** Keys are equal if their records are. */
function plainKey(key) {
  if (Array.isArray(key)) return Array.from(key, plainKey);
  if (key === 0) return 0;
  if (key === null || ["boolean", "number", "bigint", "string"].includes(typeof key)) return key;
  return refuse("a key must be a number, a bigint, a string, a boolean, null or an array of those, not " + shown(key));
}

const TYPED_ARRAYS = new Map([...Object.values(ARRAYS), Uint8ClampedArray].map((kind) => [kind.name, kind]));

function tagged(value) {
  if (typeof value === "number") {
    return Object.is(value, -0) ? ["number", "-0"] : Number.isFinite(value) ? value : ["number", String(value)];
  }
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (value === undefined) return ["undefined"];
  const kind = Object.getPrototypeOf(value)?.constructor ?? Object;
  if (kind === Array || kind === Set || kind === Map) return [kind.name, Array.from(value, tagged)];
  if (kind === Object) return ["Object", Object.keys(value), Object.values(value).map(tagged)];
  if (kind === Date) return ["Date", tagged(value.getTime())];
  if (TYPED_ARRAYS.get(kind.name) === kind) return [kind.name, toBase64(bytesOf(value).buffer)];
  return refuse("only plain data can go to another worker, not " + shown(value));
}

function untagged(value) {
  if (!Array.isArray(value)) return value;
  const [tag, body, more] = value;
  switch (tag) {
    case "number": return Number(body);
    case "bigint": return BigInt(body);
    case "undefined": return undefined;
    case "Array": return body.map(untagged);
    case "Set": return new Set(body.map(untagged));
    case "Map": return new Map(body.map(untagged));
    case "Object": return Object.fromEntries(body.map((name, index) => [name, untagged(more[index])]));
    case "Date": return new Date(untagged(body));
    default: return new (TYPED_ARRAYS.get(tag))(fromBase64(body));
  }
}
`;
