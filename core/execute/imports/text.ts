// The planner's side of importing CSV and JSON. Each slice is read as its own values suggest. Those that turn out to
// differ from what all values together call for are read again, so the table does not depend on how files are cut.

import { ImportFiles } from "../../formats/importing/files.ts";
import { listed } from "../../formats/importing/listing.ts";
import { namesFor } from "../../formats/importing/names.ts";
import { inParallel } from "../../formats/importing/parallel.ts";
import { checkSameColumns, checkWishes } from "../../formats/tables/options.ts";
import { fractionOf, type TableColumn } from "../../formats/tables/table.ts";
import type { Knowledge } from "../../formats/tables/text/columns.ts";
import { HEAD_BYTES } from "../../formats/tables/text/layout.ts";
import { notesOn, type ReadColumn } from "../../formats/tables/text/notes.ts";
import {
  type Example,
  type Findings,
  mergeFindings,
  placeOf,
  readingsOf,
  refuseAmbiguity,
  signatureOf,
} from "../../formats/tables/values/findings.ts";
import { fail } from "../../model/errors.ts";
import { TYPICAL_FIELD_BYTES } from "../../plan/primitives/file.ts";
import { gather } from "../../plan/primitives/gather.ts";
import { firstPositions } from "../../plan/region.ts";
import { bucketsOfRows, cellsOf } from "../exchange/buckets.ts";
import { fromGuesses, type Slice, slicesOf } from "../stages/file.ts";
import type { Planner, Table, TableRequest } from "./table.ts";
import { type ParsedText, type Survey, surveyStart, type TextFile } from "./text-jobs.ts";

const SAMPLE_BYTES = 64 * 1024;

interface ReadSlice extends Omit<ParsedText, "findings" | "nulls"> {
  readonly file: TextFile;
  /** That of its start. */
  readonly line: number;
  readonly markers: ReadonlyMap<string, Example>;
}

export async function readText(request: TableRequest, planner: Planner): Promise<Table> {
  const surveys = await surveyAll(request.paths, false, request, planner);
  for (;;) {
    const reader = new TextTable(surveys, request, planner);
    const foreign = planner.dry ? [] : await reader.readAll();
    if (foreign.length === 0) return reader.finish();
    for (const survey of await surveyAll(foreign, true, request, planner)) {
      surveys[surveys.findIndex(({ file }) => file.path === survey.file.path)] = survey;
    }
  }
}

function surveyAll(
  paths: readonly string[],
  isForeign: boolean,
  { format, options }: TableRequest,
  { scheduler, files, dry }: Planner,
): Promise<Survey[]> {
  const { sliceBytes, inlineCells } = scheduler.resources.settings;
  const sampleBytes = dry ? HEAD_BYTES : Math.min(SAMPLE_BYTES, sliceBytes);
  const requests = paths.map((path) => ({ path, isJson: format === "jsonl", options, isForeign, sampleBytes }));
  if (dry) return inParallel(requests, (request) => surveyStart(request, new ImportFiles(files)));
  // It may have to unpack the whole file, which is no work for the planner.
  const orders = requests.map((input) => ({ input, work: inlineCells + 1 }));
  return scheduler.tasks.all("surveyText", orders);
}

class TextTable {
  private readonly surveys: readonly Survey[];
  private readonly request: TableRequest;
  private readonly planner: Planner;
  private readonly findings = new Map<string, Findings>();
  private readonly slices: ReadSlice[] = [];

  constructor(surveys: readonly Survey[], request: TableRequest, planner: Planner) {
    this.surveys = surveys;
    this.request = request;
    this.planner = planner;
    const filled = surveys.filter(({ layout }) => layout);
    if (filled.length === 0) fail("file", `'${request.paths[0]}' is empty`);
    for (const { findings, layout } of filled) mergeFindings(this.findings, findings, layout?.line ?? 1);
    const named = ({ file, findings }: Survey) => {
      const headed = findings.filter(({ header }) => header !== "");
      const picked = (headed.length > 0 ? headed : findings).filter(({ isPicked }) => isPicked);
      return { path: file.path, names: picked.map(({ name }) => name) };
    };
    const tables = filled.filter(({ file }) => file.csv);
    if (tables.length > 0) checkWishes([...this.findings.values()], request.options);
    checkSameColumns(tables.map(named), request.options);
  }

  /** Gives the paths of the files that are not UTF-8 after all, if there are any. */
  async readAll(): Promise<string[]> {
    const { sliceBytes } = this.planner.scheduler.resources.settings;
    const surveys = new Map(this.surveys.map((survey) => [survey.file, survey]));
    const foreign = new Set<string>();
    const known = this.knowledge();
    const slices = this.surveys.flatMap(({ file }) => slicesOf(file, sliceBytes));
    // A file that must be unpacked first is not worth a second try at any slice.
    const parse = (some: readonly Slice<TextFile>[]) =>
      this.parse(
        some.map((slice) => (foreign.has(slice.file.path) ? { ...slice, end: slice.start } : slice)),
        known,
      );
    let line = 1;
    for await (const { slice, parsed } of fromGuesses(slices, parse)) {
      const { layout, packing } = surveys.get(slice.file) as Survey;
      if (slice.start === 0) line = layout?.line ?? 1;
      if (parsed.isForeign && !packing.isDeclared && packing.example === undefined) foreign.add(slice.file.path);
      if (!foreign.has(slice.file.path)) this.slices.push(this.accept(slice.file, line, parsed));
      line += parsed.lines;
    }
    if (foreign.size === 0) await this.settle();
    return [...foreign];
  }

  finish(): Table {
    const { options } = this.request;
    const known = this.knowledge();
    checkWishes(known.columns, options);
    const readings = readingsOf(known.columns, known.delimiter, options);
    const picked = known.columns
      .map((column, index): ReadColumn => {
        const marker = this.slices.find(({ markers }) => markers.has(column.key))?.markers.get(column.key);
        return { ...column, reading: readings[index], marker };
      })
      .filter(({ isPicked }) => isPicked);
    if (!this.planner.dry) for (const column of picked) refuseAmbiguity(column, column.reading);
    const faulty = this.slices.find(({ fault }) => fault);
    if (faulty?.fault) refuse(faulty.fault, faulty.line);
    const units = new Map(
      this.surveys.flatMap(({ layout }) => layout?.columns ?? []).map(({ name, unit }) => [name, unit]),
    );
    const names = namesFor(picked.map(({ name }) => name));
    const columns = picked.flatMap(({ key, header, reading, seen, forced }, index): TableColumn[] => {
      const unit = units.get(key);
      const column = { header, name: names[index], type: reading.type, nullable: true, isBlank: seen === 0 && !forced };
      const described = unit ? { ...column, properties: { units: unit } } : column;
      return reading.hasFraction ? [described, fractionOf(column)] : [described];
    });
    return { columns, ...this.rowsOf(columns), notes: [...this.notesOnFiles(), ...notesOn(picked)] };
  }

  private knowledge(): Knowledge {
    const columns = [...this.findings.values()].map((column) => ({ ...column }));
    const delimiter = this.surveys.find(({ layout }) => layout)?.file.csv?.delimiter ?? ",";
    return { columns, delimiter, options: this.request.options };
  }

  private parse(slices: readonly Slice<TextFile>[], known: Knowledge): AsyncIterable<ParsedText> {
    const orders = slices.map(({ file, ...slice }) => ({
      input: { file, slice, known },
      work: (slice.end - slice.start) / TYPICAL_FIELD_BYTES,
    }));
    return this.planner.scheduler.tasks.stream("parseText", orders);
  }

  private accept(file: TextFile, line: number, { findings, nulls, ...parsed }: ParsedText): ReadSlice {
    if (parsed.problem) refuse(parsed.problem, line);
    mergeFindings(this.findings, findings, line);
    const markers = new Map(nulls.flatMap((marker, index) => (marker ? [[findings[index].key, marker] as const] : [])));
    return { ...parsed, file, line, markers };
  }

  /** Reading a slice in a new way may bring more to light, as that an integer is too long for a double. */
  private async settle(): Promise<void> {
    for (;;) {
      const known = this.knowledge();
      const signature = signatureOf(known.columns, readingsOf(known.columns, known.delimiter, known.options));
      const stale = [...this.slices.keys()].filter((index) => this.slices[index].signature !== signature);
      if (stale.length === 0) return;
      const again = stale
        .map((index) => this.slices[index])
        .map(({ file, start, end }) => ({ file, start, end, exact: true }));
      let done = 0;
      for await (const parsed of this.parse(again, known)) {
        const index = stale[done++];
        this.slices[index] = this.accept(this.slices[index].file, this.slices[index].line, parsed);
      }
    }
  }

  private rowsOf(attributes: readonly TableColumn[]): Pick<Table, "plan" | "rows"> {
    const pieces = this.slices.flatMap((slice) => slice.pieces);
    const estimate = Math.round(
      this.surveys.reduce((rows, { file, rowsPerByte }) => rows + file.size * rowsPerByte, 0),
    );
    const buckets = this.planner.dry
      ? firstPositions(estimate).map((region) => ({ ...region, pieces: [] }))
      : bucketsOfRows(pieces.map((piece) => [piece]));
    const columns = attributes.map(({ type, nullable }) => ({ type, nullable }));
    const plan = gather({ rank: 1, columns }, buckets, { how: "sort", keys: [] });
    return { plan, rows: this.planner.dry ? estimate : cellsOf(pieces) };
  }

  private notesOnFiles(): string[] {
    const comments = this.slices.reduce((count, slice) => count + slice.comments, 0);
    const pathsByNote = new Map<string, string[]>();
    for (const { file, layout, packing } of this.surveys) {
      const guess = `Guessed the encoding ${packing.encoding}, which gives ${packing.example}; the option encoding overrides this`;
      for (const note of [...(packing.example ? [guess] : []), ...(layout?.notes ?? ["Found nothing"])]) {
        const paths = pathsByNote.get(note) ?? [];
        paths.push(`'${file.path}'`);
        pathsByNote.set(note, paths);
      }
    }
    return [
      ...[...pathsByNote].map(([note, paths]) =>
        paths.length < this.surveys.length ? `${note} (in ${listed(paths)})` : note,
      ),
      ...(comments > 0
        ? [`Left out the lines among the rows that start with # and have no separator: ${comments}`]
        : []),
    ];
  }
}

function refuse({ path, line, text }: Example, firstLine: number): never {
  return fail("file", `${placeOf({ path, line: firstLine + line })}: ${text}`);
}
