/** File locks and lock files, which give a container one writer or many readers. */
@NullMarked
package org.cryptview.os.lock;

import org.jspecify.annotations.NullMarked;
