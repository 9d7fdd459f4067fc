import { Aws, Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  AlarmWidget,
  ComparisonOperator,
  Dashboard,
  GRID_WIDTH,
  GraphWidget,
  type IMetric,
  type IWidget,
  Metric,
  type MetricOptions,
  Row,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Construct } from "constructs";
import { METRIC_DIMENSION, METRIC_NAMESPACE, type MetricName } from "../functions/metrics.ts";

export interface AlarmRule {
  readonly metric: IMetric;
  /** The most that one period of the metric may have. By default, nothing. */
  readonly tolerated?: number;
  /** What has happened, and what to do about it. */
  readonly description: string;
}

const PERIOD = Duration.minutes(5);

/** A database's alarms, the topic that hears of them, and the dashboard that shows them. */
export class Monitoring extends Construct {
  /** @internal The value of the dimension in this database's metrics. */
  readonly databaseName: string;
  readonly topic: Topic;
  readonly dashboard: Dashboard;
  private readonly graphs: IWidget[] = [];
  private readonly alarms: IWidget[] = [];
  private readonly invocations = this.addGraph("Invocations");
  private readonly throttles = this.addGraph("Throttled invocations");

  constructor(scope: Construct, id: string, emails: readonly string[]) {
    super(scope, id);
    this.databaseName = `${Stack.of(scope).stackName}/${scope.node.id}`;
    // CloudWatch cannot publish under AWS's own key for SNS, and a message has only an alarm's name and figures.
    this.topic = new Topic(this, "Alarms", { enforceSSL: true });
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": Aws.ACCOUNT_ID } },
      }),
    );
    for (const email of new Set(emails)) this.topic.addSubscription(new EmailSubscription(email));
    this.dashboard = new Dashboard(this, "Dashboard");
    this.dashboard.addWidgets(gridOf(() => [...this.alarms, ...this.graphs]));
  }

  /** @internal One that the functions publish. By default, its sum over five minutes. */
  metric(metricName: MetricName, options: MetricOptions = {}): Metric {
    const dimensionsMap = { [METRIC_DIMENSION]: this.databaseName };
    const defaults = { statistic: "Sum", period: PERIOD };
    return new Metric({ namespace: METRIC_NAMESPACE, metricName, dimensionsMap, ...defaults, ...options });
  }

  /** @internal */
  addGraph(title: string, ...left: IMetric[]): GraphWidget {
    const graph = new GraphWidget({ title, left });
    this.graphs.push(graph);
    return graph;
  }

  /** @internal */
  addAlarm(id: string, { metric, tolerated = 0, description }: AlarmRule): Alarm {
    const alarm = new Alarm(this, id, {
      metric,
      alarmDescription: `${this.databaseName}: ${description}`,
      threshold: tolerated,
      comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
      evaluationPeriods: 1,
      // An idle database publishes nothing.
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
    this.alarms.push(new AlarmWidget({ title: id, alarm }));
    return alarm;
  }

  /** @internal */
  watch(lambda: IFunction, toleratedCrashes = 0): void {
    const label = lambda.node.id;
    this.invocations.addLeftMetric(lambda.metricInvocations({ label }));
    this.throttles.addLeftMetric(lambda.metricThrottles({ label }));
    this.addAlarm(`${label}Errors`, {
      metric: lambda.metricErrors(),
      tolerated: toleratedCrashes,
      description: `The ${label} function crashed, or ran out of memory or time. Its log says which.`,
    });
  }
}

/** Laid out only at synthesis, since a `Row` misplaces the widgets that are added to it later. */
function gridOf(widgets: () => IWidget[]): IWidget {
  function toJson() {
    const row = new Row(...widgets());
    row.position(0, 0);
    return row.toJson();
  }
  return { width: GRID_WIDTH, height: 0, position: () => undefined, toJson };
}
