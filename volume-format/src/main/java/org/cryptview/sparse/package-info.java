/** Volumes whose freed sectors are holes in the storage. */
@org.jspecify.annotations.NullMarked
package org.cryptview.sparse;
