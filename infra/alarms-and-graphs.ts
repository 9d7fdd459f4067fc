// The alarms and graphs of a database, besides those that each function has.

import { Duration } from "aws-cdk-lib";
import type { Hyperslab } from "./hyperslab.ts";

export function addAlarms({ monitoring, planner, background, options }: Hyperslab): void {
  monitoring.addAlarm("Faults", {
    metric: monitoring.metric("Faults"),
    description: "A query or a call met damaged data, an outage or a bug. Look for level ERROR in the logs.",
  });
  monitoring.addAlarm("Spending", {
    metric: monitoring.metric("Dollars", { period: Duration.hours(1) }),
    tolerated: options.alarmDollarsPerHour,
    description: "Queries cost more in an hour than alarmDollarsPerHour. list('queries', true) shows whose they were.",
  });
  monitoring.addAlarm("PlannerThrottles", {
    metric: planner.metricThrottles(),
    description: "Calls were turned away for want of Lambda concurrency. Raise the quota, or set reservedPlanners.",
  });
  monitoring.addAlarm("DroppedQueries", {
    metric: background.metric("AsyncEventsDropped", { statistic: "Sum" }),
    description: "Lambda gave up on handing a long query to the background, for want of concurrency or after crashes.",
  });
}

export function addGraphs({ monitoring, table, httpApi }: Hyperslab): void {
  const time = (statistic: string) => monitoring.metric("QueryTime", { statistic, label: statistic });
  const ofTable = (...names: string[]) => names.map((name) => table.metric(name, { statistic: "Sum" }));
  monitoring.addGraph("Queries", monitoring.metric("Queries"), monitoring.metric("FailedQueries"));
  monitoring.addGraph("Query time", time("p50"), time("p99"));
  monitoring.addGraph("Worker tasks", monitoring.metric("WorkerTasks"));
  monitoring.addGraph("Refused calls", monitoring.metric("Refusals"));
  monitoring.addGraph("Table units", ...ofTable("ConsumedReadCapacityUnits", "ConsumedWriteCapacityUnits"));
  monitoring.addGraph("Table throttles", ...ofTable("ReadThrottleEvents", "WriteThrottleEvents"));
  if (!httpApi) return;
  const calls = httpApi.metricCount({ statistic: "SampleCount" });
  monitoring.addGraph("HTTP API", calls, httpApi.metricClientError(), httpApi.metricServerError());
}
