/** Consumption reports for a month or a day, from an instrument's archive or from a counter's history. */
@NullMarked
package dev.meterwire.report;

import org.jspecify.annotations.NullMarked;
