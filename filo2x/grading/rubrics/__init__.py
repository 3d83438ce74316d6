"""The checks behind each assignment, one file each. The briefs are in tutorials/assignments."""
