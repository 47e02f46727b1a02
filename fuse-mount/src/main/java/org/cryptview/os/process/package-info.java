/** What a process starts, holds open, and is told to end by. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.process;
