import { inDoubleQuotes, quoteString } from "../../language/print.ts";

export interface MapReduceRequest {
  readonly script: string;
  /** JSON. */
  readonly params?: string;
  /** The array in which to store the rows. */
  readonly into?: string;
}

/** The AFL that the command, the library and the route all run. */
export function mapReduceStatement({ script, params, into }: MapReduceRequest): string {
  const call = `mapreduce(${quoteString(script)}${params === undefined ? "" : `, params: ${quoteString(params)}`})`;
  return into === undefined ? call : `store(${call}, ${inDoubleQuotes(into)})`;
}
