from catchbook.pipeline.workers import client

client.run(snakemake)
