/** What a driver implements, and the values that it takes. Callers reach a driver through the Vfs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.tree;
