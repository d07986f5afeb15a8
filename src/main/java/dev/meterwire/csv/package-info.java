/** Archive records and other tables as CSV for spreadsheets. */
@NullMarked
package dev.meterwire.csv;

import org.jspecify.annotations.NullMarked;
