"""Tools that know nothing of routing: random streams, portable arithmetic, stopping a run."""
