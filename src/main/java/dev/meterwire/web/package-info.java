/** The HTTP listener: health, metrics, the API and the console that is built on it. */
@NullMarked
package dev.meterwire.web;

import org.jspecify.annotations.NullMarked;
