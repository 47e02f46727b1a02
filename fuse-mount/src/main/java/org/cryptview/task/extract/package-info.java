/** Copies files out of a volume without mounting it. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.extract;
