// Our own code inside the sandbox, as source for QuickJS. It loops over a batch there, since every crossing is slow.

import { GUEST_COLUMNS } from "./guest-columns.ts";
import { GUEST_RECORDS } from "./guest-records.ts";

/** A task may run twice, and must give the same answer. */
const REPEATABLE = `
const unrepeatable = (what, remedy) => () => {
  throw new Error(what + " would differ when a task is retried; pass " + remedy + " in from the query");
};
const readClock = unrepeatable("The time", "now()");
Math.random = unrepeatable("Math.random()", "random()");
Date.now = readClock;
globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
  apply: readClock,
  construct: (target, args, self) => (args.length === 0 ? readClock() : Reflect.construct(target, args, self)),
});
`;

/** See `Step` for what each takes and gives. */
const STEPS = `
const STEPS = {
  describe(script, _batch, [out]) {
    const exported = Object.entries(script).map(([name, value]) =>
      [name, name === "query" || name === "result" ? value : typeof value === "function"]);
    out.push(JSON.stringify(Object.fromEntries(exported)));
  },
  call({ default: run }, { length, columns }, [{ push }]) {
    const lists = columns.map(({ type, cells }) => (type === "bool" ? Array.from(cells, Boolean) : cells));
    const [first, second] = lists;
    if (lists.length === 1) for (let row = 0; row < length; row++) push(run(first[row]));
    else if (lists.length === 2) for (let row = 0; row < length; row++) push(run(first[row], second[row]));
    else for (let row = 0; row < length; row++) push(run(...lists.map((cells) => cells[row])));
  },
  all({ default: run }, batch, [out]) {
    forEachGroup(batch, (args) => out.push(run(...args)));
  },
  add({ start, add }, batch, [out]) {
    forEachGroup(batch, (args) => out.push(recordOf(stateFrom("add", add(stateFrom("start", start()), ...args)))));
  },
  merge(script, { columns: [{ cells }] }, [out]) {
    for (const records of cells) out.push(recordOf(merged(script, records)));
  },
  finish(script, { columns: [{ cells }] }, [out]) {
    for (const records of cells) out.push(script.finish(merged(script, records)));
  },
  map({ map }, batch, outs) {
    writeRows("map", map(blockOf(batch), batch.params), outs);
  },
  mapToPairs({ map }, batch, [keys, values]) {
    for (const pair of yieldedBy("map", map(blockOf(batch), batch.params))) {
      if (!Array.isArray(pair) || pair.length !== 2) refuse("map must yield [key, value], not " + shown(pair));
      keys.push(recordOf(plainKey(pair[0])));
      values.push(recordOf(pair[1]));
    }
  },
  reduce({ reduce }, { columns: [keys, values], params }, outs) {
    keys.cells.forEach((key, row) => writeRows("reduce", reduce(valuesIn(key)[0], valuesIn(values.cells[row]), params), outs));
  },
};

function forEachGroup({ length, columns: [{ cells: groups }, ...columns] }, visit) {
  for (let start = 0, end = 0; start < length; start = end) {
    end = groups[start] === groups[length - 1] ? length : groups.indexOf(groups[start] + 1, start);
    visit(columns.map(({ cells }) => (end - start === length ? cells : cells.slice(start, end))));
  }
}

function stateFrom(name, state) {
  return state === undefined ? refuse(name + " must return the state") : state;
}

function merged({ merge }, records) {
  return valuesIn(records).reduce((earlier, later) => stateFrom("merge", merge(earlier, later)));
}

function blockOf({ length, columns, names }) {
  const named = (part) => Object.setPrototypeOf(Object.fromEntries(columns.flatMap((column, index) =>
    column[part] ? [[names[index], column[part]]] : [])), null);
  return { length, columns: named("cells"), nulls: named("nulls") };
}

function yieldedBy(name, result) {
  return Object(result) === result && Symbol.iterator in result
    ? result
    : refuse(name + " must be a generator (function*) or return an array, but it gave " + shown(result));
}

function writeRows(name, result, outs) {
  for (const row of yieldedBy(name, result)) {
    if (!Array.isArray(row) || row.length !== outs.length) {
      refuse(name + " must yield an array of " + outs.length + ", a value for each column of result, not " + shown(row));
    }
    for (let index = 0; index < row.length; index++) outs[index].push(row[index]);
  }
}
`;

/** A function of the two base64 functions. It gives a function from a script's exports and a message to a message. */
export const GUEST = `(toBase64, fromBase64) => {
"use strict";
function refuse(message) {
  throw { message };
}
${REPEATABLE}${GUEST_COLUMNS}${GUEST_RECORDS}${STEPS}
return (script, header, ...buffers) => {
  if (script instanceof Promise) refuse("a script cannot await, since nothing here is asynchronous");
  const { step, outputs, length, columns, names, params = "{}" } = JSON.parse(header);
  const batch = { length, names, params: JSON.parse(params), columns: columns.map((column) => readColumn(column, buffers)) };
  const outs = outputs.map(columnWriter);
  STEPS[step](script, batch, outs);
  const attached = [];
  const written = outs.map((out) => out.finish(({ buffer }) => attached.push(buffer) - 1));
  return [JSON.stringify({ length: outs[0].cells.length, columns: written }), ...attached];
};
}`;
