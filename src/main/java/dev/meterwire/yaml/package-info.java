/** YAML files as people save them, read into values whose every error names the file, the line and the key. */
@NullMarked
package dev.meterwire.yaml;

import org.jspecify.annotations.NullMarked;
