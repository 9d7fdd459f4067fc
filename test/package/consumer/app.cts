import cdk = require("aws-cdk-lib");
import hyperslab = require("hyperslab/cdk");

const app = new cdk.App({ outdir: "cdk.out" });
const stack = new cdk.Stack(app, "Team");
const options: hyperslab.HyperslabOptions = { readBuckets: ["team-observations"] };
const database = new hyperslab.Hyperslab(stack, "Database", options);
new cdk.CfnOutput(stack, "Bucket", { value: database.bucket.bucketName });
app.synth();
