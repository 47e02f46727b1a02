/** What the drivers share that only read: checked fields, caches, and the walk over a file's extents. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.reading;
