/** The VSE and VSE M water meters. */
@NullMarked
package dev.meterwire.device.vse;

import org.jspecify.annotations.NullMarked;
