// A map's `demands` and `capacity` are whole numbers, of which `perUnit` make one of the user's.

export function loadOf({ demands }, route) {
  return route.reduce((sum, customer) => sum + demands[customer], 0);
}

const EVERY_DIGIT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 16 });

export function amount({ perUnit }, load) {
  return EVERY_DIGIT.format(load / perUnit);
}
