/** Reads the configuration file into the records that the other packages run on, and says exactly what is wrong with it. */
@NullMarked
package dev.meterwire.config;

import org.jspecify.annotations.NullMarked;
