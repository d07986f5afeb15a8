/**
 * What a model of instrument must provide, and what its driver may use. Each instrument has a folder of its own below
 * this one, and is found as a service by {@link dev.meterwire.device.Models}.
 */
@NullMarked
package dev.meterwire.device;

import org.jspecify.annotations.NullMarked;
