/** The one way in for commands from any broker, the console or the command line. */
@NullMarked
package dev.meterwire.command;

import org.jspecify.annotations.NullMarked;
