"""The report that sets the four papers' printed numbers beside ours."""
