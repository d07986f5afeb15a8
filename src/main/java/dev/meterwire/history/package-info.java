/** The store's history as people ask for it: ranges and steps as they are typed, and exports as CSV or XLSX. */
@NullMarked
package dev.meterwire.history;

import org.jspecify.annotations.NullMarked;
