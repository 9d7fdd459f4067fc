// `hyperslab/cdk`: the database as a construct, for a team's own CDK app.

export { Hyperslab, type HyperslabOptions } from "./hyperslab.ts";
