import { useState } from "preact/hooks";
import { shortened } from "../data/format.ts";
import type { Outcome } from "../data/script.ts";
import { Choice, Tabs } from "../ui/controls.tsx";
import { costText, Empty, Notes } from "../ui/feedback.tsx";
import { Plan } from "../views/plan.tsx";
import { Table } from "../views/table.tsx";
import { Viewer } from "../views/viewer.tsx";

/** The outcome of one of the statements that ran: at first, the last. */
export function Results({ outcomes, view }: { outcomes: readonly Outcome[]; view?: string }) {
  const [chosen, setChosen] = useState(outcomes.length - 1);
  const { statement, language, status, page, source, isCut } = outcomes[chosen];
  const plan = { title: "Plan", content: <Plan statement={statement} language={language} /> };
  const titles = outcomes.map(
    (outcome, index) => `${index + 1}. ${shortened(outcome.statement.replace(/\s+/g, " "), 48)}`,
  );
  const plain = page
    ? { title: "Table", content: <Table page={page} isCut={isCut} /> }
    : { title: "Outcome", content: <Empty>Done</Empty> };
  return (
    <>
      <Notes status={status} />
      {source ? (
        <Viewer key={status.id} source={source} name="result" more={[plan]} first={view} />
      ) : (
        <Tabs key={status.id} tabs={[plain, plan]} />
      )}
      <footer class="status-bar">
        {outcomes.length > 1 && <Choice label="Statement" options={titles} chosen={chosen} onChoose={setChosen} />}
        <span title="The cost is an estimate, at the list prices of AWS">
          {isCut && "First rows: "}
          {costText(status)}
        </span>
      </footer>
    </>
  );
}
