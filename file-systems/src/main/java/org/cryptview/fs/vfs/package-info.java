/** The checks and the counting that Linux's VFS does above every driver, for callers that have no kernel above them. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.vfs;
