"""Assignments for credit: each student's own variant, drawn from an instructor's key and their id.

``rules`` draws a variant and knows its right answers. ``exams`` turns it into questions, and
marks the answers. ``questions`` puts the questions to a submission, in a process that holds neither
the key nor the answers. ``briefs`` writes what the student gets.
"""
