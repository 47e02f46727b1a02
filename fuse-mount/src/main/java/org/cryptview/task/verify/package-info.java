/** Reads every sector of a volume with integrity protection. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.verify;
