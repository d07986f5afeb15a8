// What follows the # in the address: a path that names the page, and parameters that say what it shows.

const split = () => location.hash.slice(2).split('?');

/** Unlike decodeURIComponent, this does not throw for a mistyped address. */
export const addressPath = () => new URLSearchParams(`p=${split()[0]}`).get('p').split('/');

export const addressParameters = () => new URLSearchParams(split()[1]);

/** A query that stays readable: slashes, commas and colons are harmless after a #. */
export const queryOf = parameters =>
  String(new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))).replace(/%(2F|2C|3A)/g, decodeURIComponent);

/** Changes the given parameters without building the page anew. The Back button undoes it. */
export function setParameters(changes) {
  const query = queryOf({ ...Object.fromEntries(addressParameters()), ...changes });
  history.pushState(null, '', `#/${split()[0]}${query && '?'}${query}`);
}
