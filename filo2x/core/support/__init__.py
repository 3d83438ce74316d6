"""Tools that know nothing of routing: random streams, sorting, sets."""
