/** The command line. Results go to standard output, and logs to standard error. */
@NullMarked
package dev.meterwire.cli;

import org.jspecify.annotations.NullMarked;
