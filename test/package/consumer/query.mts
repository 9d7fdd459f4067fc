import { afl, connect, HyperslabError, openDatabase, queryText, type Row } from "hyperslab";

const database = await openDatabase("data", { threads: 2 });
let workerTasks = 0;
for await (const { stats } of database.query("store(build(<v:double>[i=1:3000000], i), A)")) {
  workerTasks = stats.workerTasks;
}
const sum: string = await queryText(database, "aggregate(apply(A, w, 2 * v), sum(w))", {
  format: "csv",
  precision: 17,
});
await database.close();

const db = await connect("data");
const rows: Row[] = await db.rows(afl`between(A, ${7}, ${7})`);
const isOurError = await db.run("scan(B)").catch((error: unknown) => error instanceof HyperslabError);
await db.close();
console.log(JSON.stringify({ usedThreads: workerTasks > 0, sum, cell: rows[0].v, isOurError }));

// @ts-expect-error: this would compile if the types were lost, and were `any`.
export const misuse = () => openDatabase("data", { threads: "two" });
// @ts-expect-error: the service around the engine is not public.
export const internal = () => database.queries;
