/** Files and disks that a command writes its result to. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.output;
