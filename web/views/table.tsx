// Draws only the rows in sight, and fetches the next page as they near the end.

import { useMemo, useState } from "preact/hooks";
import { labelAt } from "../data/axis.ts";
import { counted, decimal, time } from "../data/format.ts";
import { fetchPage, isNumeric, PAGE_ROWS, type Page, type Source } from "../data/source.ts";
import { Busy, Empty, Problem } from "../ui/feedback.tsx";
import { useSize } from "../ui/use-size.ts";
import { useAction } from "../ui/use-task.ts";

const ROW_PIXELS = 26;
const SPARE_ROWS = 10;
const MEASURED_ROWS = 200;
const WIDEST_CHARACTERS = 60;

interface Column {
  readonly name: string;
  readonly kind: string;
  readonly look: string;
  textOf(value: unknown): string;
}

interface Props {
  page: Page;
  /** Gives the pages after the first. */
  source?: Source;
  isCut?: boolean;
}

export function Table({ page, source, isCut }: Props) {
  const [ref, size] = useSize();
  const [top, setTop] = useState(0);
  const more = useAction<readonly Page[]>();
  const pages = more.value ?? [page];
  const columns = useMemo(() => columnsOf(source ?? page), [page]);
  const widths = useMemo(() => columns.map((column, index) => widthOf(column, page, index)), [page]);
  const rows = pages.reduce((sum, { table }) => sum + table.numRows, 0);
  const hasMore = source ? rows === pages.length * PAGE_ROWS : isCut;

  const first = Math.max(0, Math.floor(top / ROW_PIXELS) - SPARE_ROWS);
  const end = Math.min(rows, first + Math.ceil((size?.height ?? 0) / ROW_PIXELS) + 2 * SPARE_ROWS);

  function onScroll({ scrollTop, scrollHeight, clientHeight }: HTMLElement): void {
    setTop(scrollTop);
    if (!source || !hasMore || more.isBusy || scrollHeight - scrollTop > 3 * clientHeight) return;
    more.start(async (watch) => [...pages, await fetchPage(source.expression, rows, watch)]);
  }

  function cellAt(row: number, column: number) {
    const at = source ? Math.floor(row / PAGE_ROWS) : 0;
    const value = pages[at].table.getChildAt(column).at(row - at * PAGE_ROWS);
    const { look, textOf } = columns[column];
    const text = value === null ? "null" : textOf(value);
    return (
      <td
        key={column}
        class={value === null ? `${look} null` : look}
        title={typeof value === "number" && look === "number" ? String(value) : text}
      >
        {text}
      </td>
    );
  }

  return (
    <div class="view">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div ref={ref} class="rows" tabIndex={0} onScroll={({ currentTarget }) => onScroll(currentTarget)}>
        <table aria-label="Cells" aria-rowcount={hasMore ? -1 : rows + 1}>
          <thead>
            <tr>
              {columns.map(({ name, kind, look }, index) => (
                <th key={index} scope="col" class={look} style={{ width: `${widths[index]}ch` }}>
                  {name}
                  <small>{kind}</small>
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            <tr class="spacer" style={{ height: `${first * ROW_PIXELS}px` }} />
            {Array.from({ length: Math.max(0, end - first) }, (_, shown) => (
              <tr key={first + shown} aria-rowindex={first + shown + 2}>
                {columns.map((_, column) => cellAt(first + shown, column))}
                <td />
              </tr>
            ))}
            <tr class="spacer" style={{ height: `${(rows - end) * ROW_PIXELS}px` }} />
          </tbody>
        </table>
        {rows === 0 && <Empty>No cells</Empty>}
      </div>
      <Problem failure={more.failure} />
      <footer>
        <span>
          {hasMore ? `The first ${counted(rows, "cell")}${source ? "; scroll for more" : ""}` : counted(rows, "cell")}
        </span>
        <Busy task={more} />
      </footer>
    </div>
  );
}

function columnsOf({ dimensions, attributes }: Omit<Page, "table">): Column[] {
  return [
    ...dimensions.map((dimension) => ({
      name: dimension.name,
      kind: "dimension",
      look: "number dimension",
      textOf: (position: unknown) => labelAt(dimension, position as bigint),
    })),
    ...attributes.map((attribute) => ({
      name: attribute.name,
      kind: attribute.type,
      look: isNumeric(attribute) ? "number" : "text",
      textOf: (value: unknown) => textOf(value, attribute.type),
    })),
  ];
}

function textOf(value: unknown, type: string): string {
  if (value instanceof Uint8Array) return Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (type.startsWith("datetime")) return time(Number(value));
  if (type === "float" || type === "double") return decimal(Number(value), type === "float" ? 7 : 10);
  return String(value);
}

function widthOf({ name, kind, textOf }: Column, { table }: Page, index: number): number {
  const values = Array.from({ length: Math.min(MEASURED_ROWS, table.numRows) }, (_, row) =>
    table.getChildAt(index).at(row),
  );
  const lengths = values.map((value) => (value === null ? 0 : textOf(value).length));
  return 4 + Math.min(WIDEST_CHARACTERS, Math.max(name.length, kind.length, ...lengths));
}
