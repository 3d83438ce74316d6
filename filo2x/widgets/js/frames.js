// Reading a trace's frames.

/** A stored frame holds only what differs from the one before. */
export function expand(stored) {
  let frame = {};
  return stored.map((difference) => (frame = { ...frame, ...difference }));
}

function countEdges(routes, sign, counts) {
  for (const route of routes) {
    [0, ...route].forEach((from, at) => {
      const to = route[at] ?? 0;
      const key = `${Math.min(from, to)} ${Math.max(from, to)}`;
      counts.set(key, (counts.get(key) ?? 0) + sign);
    });
  }
  return counts;
}

/** The edges to draw as entering and leaving, between two solutions. */
export function edgeDifference(before, after) {
  const counts = [...countEdges(after, 1, countEdges(before, -1, new Map()))];
  const edges = (sign) => counts.filter(([, n]) => n * sign > 0).map(([key]) => key.split(" ").map(Number));
  return { entering: edges(1), leaving: edges(-1) };
}
