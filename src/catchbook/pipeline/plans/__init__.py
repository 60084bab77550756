"""What a build must make, and the task of each job: of a stock, its MSE and bridge, or a study."""
