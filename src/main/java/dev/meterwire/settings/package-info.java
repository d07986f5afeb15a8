/** An instrument's settings in a file: saving them, comparing them, and putting them back. */
@NullMarked
package dev.meterwire.settings;

import org.jspecify.annotations.NullMarked;
