"""What became of the changes of a run, and why. The lab and the table of changes share this."""
