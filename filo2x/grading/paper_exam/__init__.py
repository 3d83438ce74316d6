"""Exam questions to be done on paper. They are drawn from a seed, and the reference answers them.

A draw is thrown away if it has a tie or a close call, or if it could be answered without thought.
"""
