// One of the racing processes: `racer FOLDER WRITER...`. It prints each writer whose write has been committed.

import { portsOf } from "../../core/maintenance/run-context.ts";
import { openDatabase } from "../../local/database.ts";
import { queryText } from "../../local/library/outputs.ts";
import { race, SETTINGS } from "./race.ts";

const [folder, ...writers] = process.argv.slice(2);
const database = await openDatabase(folder, { ...SETTINGS, threads: 1 });
const run = (query: string) => queryText(database, query, { format: "csv+" });
await race({ ...portsOf(database), run }, writers.map(Number), (writer) => console.log(writer));
await database.close();
