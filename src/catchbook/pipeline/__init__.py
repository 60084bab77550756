"""What the Snakemake workflow calls: the plan of a build, and one module a job."""
