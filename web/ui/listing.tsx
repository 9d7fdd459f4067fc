import type { ComponentChildren } from "preact";

export interface Column<Row> {
  readonly title: string;
  /** A `wide` column takes the room that is left. */
  readonly look?: "number" | "code" | "wide";
  cell(row: Row, index: number): ComponentChildren;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf?(row: Row): string;
}

/** A table of a few rows. */
export function Listing<Row>({ label, columns, rows, keyOf }: Props<Row>) {
  return (
    <table class="listing" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, look }) => (
            <th key={title} scope="col" class={look}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={keyOf?.(row) ?? index}>
            {columns.map(({ title, look, cell }) => (
              <td key={title} class={look}>
                {cell(row, index)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
