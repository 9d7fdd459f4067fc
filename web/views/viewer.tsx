// The views that suit an array, as tabs.

import { compute, type Watch } from "../api/queries.ts";
import { isNumeric, PAGE_ROWS, type Source } from "../data/source.ts";
import { type Tab, Tabs } from "../ui/controls.tsx";
import { Busy, Problem } from "../ui/feedback.tsx";
import { Icon } from "../ui/icon.tsx";
import { useAction } from "../ui/use-task.ts";
import { HeatMap } from "./heat-map.tsx";
import { Histogram } from "./histogram.tsx";
import { LinePlot } from "./line-plot.tsx";
import { WithAxes } from "./slicing.tsx";
import { Table } from "./table.tsx";

interface Props {
  source: Source;
  /** Of the file that is downloaded, without its ending. */
  name: string;
  more?: readonly Tab[];
  /** The title of the tab to open, if not the one that suits the array. */
  first?: string;
}

export function Viewer({ source, name, more = [], first }: Props) {
  const download = useAction<void>();
  const heatMap = { title: "Heat map", content: <WithAxes source={source}>{(own) => <HeatMap {...own} />}</WithAxes> };
  const line = { title: "Line", content: <WithAxes source={source}>{(own) => <LinePlot {...own} />}</WithAxes> };
  const tabs = [
    { title: "Table", content: <Table page={source.firstPage} source={source} /> },
    ...(source.dimensions.length > 1 ? [heatMap] : []),
    ...(source.attributes.some(isNumeric) ? [line] : []),
    { title: "Histogram", content: <Histogram source={source} /> },
    ...more,
  ];
  return (
    <>
      <Problem failure={download.failure} />
      <Tabs tabs={tabs} first={first ?? bestView(source)}>
        <Busy task={download} />
        <button
          type="button"
          class="quiet"
          aria-label="Download CSV"
          disabled={download.isBusy}
          onClick={() => download.start((watch) => downloadCsv(source, name, watch))}
        >
          <Icon name="download" />
          CSV
        </button>
      </Tabs>
    </>
  );
}

/** Fewer cells than this are best read. */
const FEW_CELLS = PAGE_ROWS / 10;
/** These only number the rows of a table. */
const ROW_NUMBERS = ["row", "No", "$n", "value_no", "tuple_no"];

function bestView({ dimensions, attributes, firstPage }: Source): string {
  const isTable = dimensions.length === 0 || dimensions.some(({ name }) => ROW_NUMBERS.includes(name));
  const isFew = firstPage.table.numRows < FEW_CELLS && !dimensions.every((own) => own.coordinates && !own.isLabelled);
  if (isTable || isFew || !attributes.some(isNumeric)) return "Table";
  return dimensions.length > 1 ? "Heat map" : "Line";
}

/** The server writes the file, and marks as text whatever a spreadsheet would take for a formula. */
async function downloadCsv({ expression }: Source, name: string, watch: Watch): Promise<void> {
  // A bare name is no statement, and no limit is every cell.
  const reply = await compute(`limit(${expression}, null)`, "table:spreadsheet", watch);
  const url = URL.createObjectURL(await reply.blob());
  Object.assign(document.createElement("a"), { href: url, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
