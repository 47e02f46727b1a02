/** What every driver that writes needs: a timer for commits, a bound on unsynced data, locks for files, and the end of writing after a failure. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.writeback;
