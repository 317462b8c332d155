"""Mark a class: unpack its files, run each notebook, judge the answers, write the results."""
