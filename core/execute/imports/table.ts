import type { ImportOptions } from "../../formats/importing/importer.ts";
import type { TableOptions } from "../../formats/tables/options.ts";
import type { TableColumn } from "../../formats/tables/table.ts";
import type { ArrayMetadata } from "../../model/metadata.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Scheduler } from "../scheduler.ts";

export interface TableRequest {
  readonly paths: readonly string[];
  readonly format: string;
  /** As the user gave them, and with what the target array adds. */
  readonly given: ImportOptions;
  readonly options: TableOptions;
}

export interface Planner {
  readonly scheduler: Scheduler;
  readonly files: ObjectStore;
  /** A dry run may start no task, so it judges by the start of each file. */
  readonly dry: boolean;
}

/** The rows of some files, end to end from position 0. */
export interface Table {
  readonly columns: readonly TableColumn[];
  readonly plan: Plan;
  readonly rows: number;
  readonly metadata?: ArrayMetadata;
  readonly notes: readonly string[];
}
