/** Installs optional adapters and JDBC drivers, which the user's own Maven fetches. */
@NullMarked
package dev.lara.cli.install;

import org.jspecify.annotations.NullMarked;
