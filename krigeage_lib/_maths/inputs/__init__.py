"""From what users pass to checked arrays: the data, the targets and the seeds."""
